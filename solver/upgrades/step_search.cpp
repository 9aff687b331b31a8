#include "solver/upgrades/step_search.h"

#include <deque>

#include "solver/model/limits.h"
#include "solver/survival/walk_team.h"

namespace fluxo {
namespace {

// The walks trade their best after so many kicks.
constexpr std::uint64_t kKicksPerTrade = 10'000;
// The walk gets so many kicks, on average, before a step is moved.
constexpr std::uint64_t kKicksPerExchange = 200;
// While it builds a plan up, it gets so many before a step is bought, and before the first one so
// many for each demand. That may take this share of the budget.
constexpr std::uint64_t kKicksPerPurchase = 200;
constexpr std::uint64_t kFirstKicksPerDemand = 5;
constexpr double kBuildingShare = 0.4;
// A hint is rounded down, unless it is this near to the next whole number.
constexpr double kNearlyWhole = 0.2;
// A link with many steps gains or loses this share of them at a time.
constexpr double kStepChunk = 0.02;
// The choice of a link is blurred by up to this factor.
constexpr double kChoiceBlur = 4;
// It has settled after a round without a gain for every so many demands, within these counts, and
// after at least as many as came before those.
constexpr std::size_t kDemandsPerQuietTrade = 5;
constexpr std::size_t kLeastQuietTrades = 6;
constexpr std::size_t kMostQuietTrades = 100;
constexpr std::size_t kNoGood = ~std::size_t{0};

class Buyer {
 public:
  Buyer(const SurvivalProblem& problem, std::span<const Good> goods, Random random)
      : goods_(goods),
        ceilings_(Ceilings::of(problem.policy)),
        walk_(problem, random),
        steps_(goods.size()) {
    walk_.set_bearing(
        {.limits = {.target = ceilings_.failed * kFillRatio, .peak = ceilings_.intact * kFillRatio},
         .most_weight = Bearing::kHighWeight});
  }

  SurvivalWalk& walk() { return walk_; }
  double best_price() const { return best_price_; }

  // Buys what the walk's routes need, and takes that as its best.
  void settle() {
    for (std::size_t i = 0; i < goods_.size(); ++i) {
      set_steps(i, needed(i));
    }
    best_price_ = price_of(goods_, steps_);
    walk_.keep();
  }

  // Starts from the hints, and buys one step after another until no case is hot.
  void build_up(const std::map<std::string, double>& hints, Budget& budget) {
    for (std::size_t i = 0; i < goods_.size(); ++i) {
      const auto hint = hints.find(goods_[i].link);
      set_steps(i, hint == hints.end() ? 0 : std::floor(hint->second + kNearlyWhole));
    }
    cool(budget, kFirstKicksPerDemand * walk_.kept().size());
    while (!budget.exhausted() && cheap_enough()) {
      cool(budget, kKicksPerPurchase);
      if (buy_one() == kNoGood) {
        break;
      }
    }
    if (!beats_best(price_needed())) {
      walk_.go_to_kept();
    }
    settle();
  }

  void work(Budget& budget, double least_price) {
    while (!budget.exhausted() && best_price_ > least_price) {
      if (cheap_enough()) {
        cool(budget, kKicksPerExchange);
      }
      if (beats_best(price_needed())) {
        settle();
        stride_ *= 2;
        give_up(kNoGood);
      } else {
        stride_ = std::max(1.0, stride_ / 2);
        give_up(walk_.table().hot_arcs().empty() ? kNoGood : buy_one());
      }
      budget.take(1);
    }
  }

 private:
  bool beats_best(double price) const { return price < best_price_ * (1 - kRounding); }
  bool cheap_enough() const { return beats_best(price_of(goods_, steps_)); }

  // Hot cases may need less than what is bought for others.
  double price_needed() const {
    double price = 0;
    for (std::size_t i = 0; i < goods_.size(); ++i) {
      price += needed(i) * goods_[i].price;
    }
    return price;
  }

  void cool(Budget& budget, std::uint64_t kicks) {
    for (std::uint64_t left = 1 + walk_.random().below(2 * kicks);
         left > 0 && !walk_.table().hot_arcs().empty() && take_kick(budget); --left) {
      walk_.kick();
    }
  }

  double needed(std::size_t good) const {
    double most = 0;
    for (const Good::Member& member : goods_[good].members) {
      const CaseTable::Row& row = walk_.table()[member.arc];
      most = std::max(most, member.steps_for(ceilings_.capacity_needed(row.load, row.top)));
    }
    return most;
  }

  void set_steps(std::size_t good, double steps) {
    steps_[good] = steps;
    for (const Good::Member& member : goods_[good].members) {
      walk_.table().set_capacity(member.arc, member.capacity_with(steps));
    }
  }

  double chunk(std::size_t good) const { return std::ceil(kStepChunk * (steps_[good] + 1)); }

  // What so many more steps take off the weighted excess, for each unit of their price.
  double relief(std::size_t good, double more) {
    double relief = 0;
    for (const Good::Member& member : goods_[good].members) {
      relief +=
          walk_.table().weighted_excess(member.arc, member.capacity_with(steps_[good])) -
          walk_.table().weighted_excess(member.arc, member.capacity_with(steps_[good] + more));
    }
    return walk_.random().around(relief, kChoiceBlur) /
           (more * std::max(goods_[good].price, kSmallestQuantity));
  }

  std::size_t buy_one() {
    std::size_t best = kNoGood;
    double most = 0;
    for (std::size_t i = 0; i < goods_.size(); ++i) {
      if (const double gained = relief(i, chunk(i)); gained > most) {
        most = gained;
        best = i;
      }
    }
    if (best != kNoGood) {
      set_steps(best, steps_[best] + chunk(best));
    }
    return best;
  }

  // Gives up the steps that are missed least, until the price is below the best. While that keeps
  // working, it gives up more at a time.
  void give_up(std::size_t spared) {
    for (double left = spared == kNoGood ? stride_ : 0; left > 0 || !cheap_enough(); --left) {
      std::size_t best = spared;
      double least = kInfinity;
      for (std::size_t i = 0; i < goods_.size(); ++i) {
        if (i != spared && steps_[i] > 0 && goods_[i].price > 0) {
          const double missed = relief(i, -chunk(i));
          best = missed < least ? i : best;
          least = std::min(least, missed);
        }
      }
      if (best == kNoGood || steps_[best] == 0) {
        return;
      }
      set_steps(best, steps_[best] - chunk(best));
    }
  }

  std::span<const Good> goods_;
  Ceilings ceilings_;
  SurvivalWalk walk_;
  Steps steps_;
  // Of the walk's kept routes.
  double best_price_ = kInfinity;
  double stride_ = 1;
};

}  // namespace

Routing search_for_steps(const Network& network, const Policy& policy, const Routing& start,
                         std::span<const Good> goods, const StepSearchTerms& terms, Team& team,
                         Budget budget) {
  // Short routes need the least capacity, and few lists are best.
  Policy ties = policy;
  ties.objective = Objective::kWorstUtilization;
  SurvivalProblem problem(network, std::move(ties), start, {});
  std::ranges::fill(problem.most_loads, kInfinity);
  problem.level = kInfinity;
  Random random(terms.seed);
  std::deque<Buyer> buyers;
  while (buyers.size() < WalkTeam::size_for(problem, team)) {
    buyers.emplace_back(problem, goods, random.fork());
  }
  for (const CommodityId id : problem.commodities.ids()) {
    buyers.front().walk().protect(id);
  }
  buyers.front().settle();
  const std::map<std::string, double> no_hints;
  const Routes first = buyers.front().walk().kept();
  budget.lend(kBuildingShare, [&](Budget& share) {
    team.for_each(buyers.size(), [&](std::size_t i, std::size_t) {
      Budget own = share;
      buyers[i].walk().go_to(first);
      buyers[i].settle();
      // The hints hold for split flows, and may mislead. So every other walk does without.
      buyers[i].build_up(i % 2 == 0 ? terms.hints : no_hints, own);
    });
  });

  const std::size_t patience = std::clamp(problem.commodities.size() / kDemandsPerQuietTrade,
                                          kLeastQuietTrades, kMostQuietTrades);
  double price = kInfinity;
  for (std::size_t rounds = 0, gained = 0;; ++rounds) {
    Buyer& leader = *std::ranges::min_element(buyers, {}, &Buyer::best_price);
    gained = leader.best_price() < price ? rounds : gained;
    price = leader.best_price();
    const bool settled = rounds >= gained + std::max(patience, gained);
    if (budget.exhausted() || price <= terms.least_price || (terms.stop_when_settled && settled)) {
      return problem.routing_with(leader.walk().kept());
    }
    for (Buyer& buyer : buyers) {
      if (buyer.best_price() > price) {
        buyer.walk().go_to(leader.walk().kept());
        buyer.settle();
      }
    }
    const std::uint64_t kicks = budget.take(kKicksPerTrade);
    team.for_each(buyers.size(), [&](std::size_t i, std::size_t) {
      Budget own{budget.deadline, kicks};
      buyers[i].work(own, terms.least_price);
    });
  }
}

}  // namespace fluxo

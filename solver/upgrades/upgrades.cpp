#include "solver/upgrades/upgrades.h"

#include <array>

#include <fmt/core.h>

#include "solver/live/repair/repair.h"
#include "solver/model/constraints.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"
#include "solver/model/network_editor.h"
#include "solver/model/under_policy.h"
#include "solver/upgrades/price_bound.h"
#include "solver/upgrades/step_search.h"

namespace fluxo {
namespace {

// Each stage's share of what the earlier ones have left of the limits.
constexpr double kFirstRoutingShare = 0.04;
constexpr double kPriceBoundShare = 0.12;
constexpr double kCandidatesShare = 0.65;
constexpr double kStepsShare = 0.9;
constexpr double kLastRoutingShare = 0.7;
// So many times, at most, each candidate is tried with the others as they then stand.
constexpr std::size_t kCandidateRounds = 3;
// Beyond this many steps on a link, whole numbers are no longer exact in its capacity.
constexpr double kMostSteps = 1e9;

struct Candidate {
  std::string link;
  double price = 0;
  std::vector<ArcId> arcs;
};

// A choice of candidates, with the routing that needs the cheapest steps beside them.
struct Layout {
  Network network;
  Routing routing;
  double price = 0;
};

Policy planning_policy(const Network& network, const Policy& given, const SolveOptions& options) {
  if (may_split(given, network.demands()) && options.method != Method::kIgp) {
    throw InputError("upgrades does not go with max_paths above 1");
  }
  if (given.congestion_ceiling) {
    throw InputError("upgrades does not go with congestion_ceiling");
  }
  Policy policy = given;
  policy.on_overload = OverloadAction::kSpread;
  policy.max_paths = 1;
  if (policy.survive.any()) {
    policy.failure_ceiling = policy.failure_ceiling.value_or(1);
  }
  return policy_under(options.method, std::move(policy));
}

std::vector<Severance> severances_of(const Network& network, const Routing& routing) {
  const Graph& graph = network.graph();
  std::map<FailureId, Severance> by_failure;
  Failover failover(graph);
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    for (const FailureId failure : failover.hitting(RouteView::of(routing[id].installed))) {
      if (!graph.failures()->is_of(failure, demand.source) &&
          !graph.failures()->is_of(failure, demand.target) &&
          graph.cuts_apart(failure, demand.source, demand.target)) {
        Severance& severance = by_failure.try_emplace(failure, Severance{failure}).first->second;
        ++severance.demands;
        severance.volume += demand.volume;
      }
    }
  });
  std::vector<Severance> severances;
  severances.reserve(by_failure.size());
  for (const auto& [failure, severance] : by_failure) {
    severances.push_back(severance);
  }
  std::ranges::stable_sort(severances, std::greater<>(), &Severance::volume);
  return severances;
}

class Planner {
 public:
  Planner(const Network& network, const Policy& policy, const Market& market,
          const SolveOptions& options)
      : policy_(planning_policy(network, policy, options)),
        ceilings_(Ceilings::of(policy_)),
        market_(&market),
        options_(&options),
        team_(options.threads) {
    best_.network = under(policy_, with_candidates(network));
    check_market();
  }

  UpgradePlan run() && {
    // Congestion leaves room on all arcs, and steering is best kept for where it is needed.
    Policy first = policy_.intact();
    first.objective = best_.network.graph().steers() ? Objective::kSteered : Objective::kCongestion;
    best_.routing = solve(best_.network, first, part(kFirstRoutingShare)).routing;
    repair(best_.network, policy_, {}, best_.routing);
    price(best_);
    bound(part(kPriceBoundShare).budget().deadline);
    choose_candidates(part(kCandidatesShare));
    improve(best_, part(kStepsShare));
    if (!policy_.only_igp()) {
      // The policy's own objective gets what room the plan leaves.
      best_.routing =
          reoptimize(upgraded(), policy_, best_.routing, part(kLastRoutingShare)).routing;
      price(best_);
    }
    return plan();
  }

 private:
  SolveOptions part(double share) const { return options_->left_since(begin_).share(share); }

  // They start down.
  Network with_candidates(Network network) {
    for (const Market::Candidate& candidate : market_->candidates) {
      AddLink link = candidate.link;
      link.down = true;
      EditedNetwork edited = apply_changes(network, std::vector<Change>{link});
      network = std::move(edited.network);
      const std::vector<ArcId>& arcs = edited.touched.arcs;
      candidates_.push_back({network.arcs()[arcs.front()].link, candidate.price, arcs});
    }
    return network;
  }

  void check_market() const {
    checked_between("the step", market_->step.value_or(market_->step_share), kSmallestQuantity,
                    kLargestQuantity);
    for (const auto& [link, offer] : market_->offers) {
      checked_between(fmt::format("the step of link {}", quote(link)), offer.step.value_or(1),
                      kSmallestQuantity, kLargestQuantity);
      // For its error, if there is no such link.
      apply_changes(best_.network, std::vector<Change>{UpdateLink{{.name = link}}});
    }
  }

  static bool has(const Layout& layout, const Candidate& candidate) {
    return !layout.network.arcs()[candidate.arcs.front()].down;
  }

  // What any plan can buy: steps on any link, and each candidate as one large step.
  std::vector<Good> all_goods() const {
    const Network all = with_toggled(best_, candidates_).network;
    std::vector<Good> goods = goods_of(all, *market_);
    for (const Candidate& candidate : candidates_) {
      const auto steps = std::ranges::find(goods, candidate.link, &Good::link);
      if (steps != goods.end()) {
        Good whole{candidate.link, candidate.price};
        for (Good::Member& member : steps->members) {
          whole.members.push_back({member.arc, 0, std::exchange(member.capacity, 0)});
        }
        goods.push_back(std::move(whole));
      }
    }
    return goods;
  }

  void bound(const Deadline& deadline) {
    if (policy_.only_igp() && candidates_.empty()) {
      least_ = best_.price;
      return;
    }
    const std::vector<Good> goods = all_goods();
    const auto [least, amounts] =
        bound_price(best_.network, best_.routing, goods, ceilings_, deadline);
    least_ = least;
    for (std::size_t i = 0; i < goods.size(); ++i) {
      hints_.emplace(goods[i].link, amounts[i]);
    }
  }

  double price_of_candidates(const Layout& layout) const {
    double price = 0;
    for (const Candidate& candidate : candidates_) {
      price += has(layout, candidate) ? candidate.price : 0;
    }
    return price;
  }

  void price(Layout& layout) const {
    layout.routing.reckon_failures(layout.network);
    const std::vector<Good> goods = goods_of(layout.network, *market_);
    const Steps steps = steps_needed(goods, ceilings_, layout.routing);
    if (const auto most = std::ranges::max_element(steps);
        most != steps.end() && *most > kMostSteps) {
      throw InputError(fmt::format(
          "link {} needs more than {:.0f} steps; give a larger step",
          quote(goods[static_cast<std::size_t>(most - steps.begin())].link), kMostSteps));
    }
    layout.price = price_of_candidates(layout) + price_of(goods, steps);
  }

  void improve(Layout& layout, const SolveOptions& options) {
    if (!policy_.only_igp()) {
      const StepSearchTerms terms{options.seed, options.stop_when_settled,
                                  std::max(0.0, least_ - price_of_candidates(layout)), hints_};
      layout.routing =
          search_for_steps(layout.network, policy_, layout.routing,
                           goods_of(layout.network, *market_), terms, team_, options.budget());
      price(layout);
    }
  }

  static EditedNetwork with_toggled(const Layout& layout, std::span<const Candidate> toggled) {
    std::vector<Change> changes;
    for (const Candidate& candidate : toggled) {
      changes.emplace_back(UpdateLink{{.name = candidate.link, .down = has(layout, candidate)}});
    }
    return apply_changes(layout.network, changes);
  }

  // Takes the layout with these candidates bought or dropped, if that is cheaper.
  bool try_toggling(std::span<const Candidate> toggled, const SolveOptions& options) {
    const auto [network, touched] = with_toggled(best_, toggled);
    Layout trial{network, best_.routing};
    repair(network, policy_, touched, trial.routing);
    price(trial);
    improve(trial, options);
    // At the same price, fewer new links are better.
    const bool drops = has(best_, toggled.front());
    if (drops ? trial.price > best_.price : trial.price >= best_.price * (1 - kRounding)) {
      return false;
    }
    best_ = std::move(trial);
    return true;
  }

  // Tries one that is not bought in the place of one that is, until that gains or no try is left.
  bool try_swaps(std::size_t& tries_left, const SolveOptions& options) {
    for (const Candidate& in : candidates_) {
      for (const Candidate& out : candidates_) {
        if (has(best_, in) || !has(best_, out) || tries_left == 0 ||
            options.stop.stop_requested()) {
          continue;
        }
        --tries_left;
        if (try_toggling(std::array{in, out}, options)) {
          return true;
        }
      }
    }
    return false;
  }

  // Tries all together, since some help only each other, then each by itself, and then swaps.
  void choose_candidates(const SolveOptions& options) {
    if (candidates_.empty()) {
      return;
    }
    const SolveOptions each =
        options.share(1 / static_cast<double>(kCandidateRounds * candidates_.size() + 2));
    improve(best_, each);
    try_toggling(candidates_, each);
    // The IGP needs no search, so it may go on for as long as that gains.
    const std::size_t cost_of_try = policy_.only_igp() ? 0 : 1;
    std::size_t tries_left = kCandidateRounds * candidates_.size();
    for (std::size_t tried = 0, quiet = 0;
         quiet < candidates_.size() && !options.stop.stop_requested() && tries_left > 0; ++tried) {
      tries_left -= cost_of_try;
      const bool gains = try_toggling({&candidates_[tried % candidates_.size()], 1}, each);
      quiet = gains ? 1 : quiet + 1;
      quiet = quiet == candidates_.size() && try_swaps(tries_left, each) ? 0 : quiet;
    }
  }

  Network upgraded() const {
    const std::vector<Good> goods = goods_of(best_.network, *market_);
    const Steps steps = steps_needed(goods, ceilings_, best_.routing);
    std::vector<Change> changes;
    for (std::size_t i = 0; i < goods.size(); ++i) {
      for (const Good::Member& member : steps[i] > 0 ? goods[i].members : Good().members) {
        // The last digits are only the rounding of a share.
        const double capacity = std::stod(fmt::format("{:.13g}", member.capacity_with(steps[i])));
        changes.emplace_back(
            UpdateArc{{.name = best_.network.arcs()[member.arc].name, .capacity = capacity}});
      }
    }
    return apply_changes(best_.network, changes).network;
  }

  Purchase purchase_of(const Good& good, double steps, const Network& after) const {
    Purchase purchase{.link = good.link, .steps = steps, .price = steps * good.price};
    double tightest = -1;
    for (const Good::Member& member : good.members) {
      const double capacity = after.graph().capacity(member.arc);
      purchase.arcs.push_back(member.arc);
      purchase.old_capacity = std::max(purchase.old_capacity, member.capacity);
      purchase.capacity = std::max(purchase.capacity, capacity);
      if (const Ceilings::Need need = ceilings_.need_of(best_.routing, member.arc);
          need.capacity / capacity > tightest) {
        tightest = need.capacity / capacity;
        purchase.arc = member.arc;
        purchase.failure = need.failure;
        purchase.utilization = need.load / capacity;
        purchase.utilization_without = need.load / member.capacity;
      }
    }
    return purchase;
  }

  UpgradePlan plan() {
    const Network after = upgraded();
    // What a route says of its backup hangs on the capacities.
    Routing routing = best_.routing;
    after.demands().for_each([&](DemandId id, const Demand&) {
      if (routing[id].has_backup()) {
        routing.route(after, id, Installed(routing[id].installed));
      }
    });
    const Summary summary = routing.summary(after, policy_);
    UpgradePlan plan{.after = {after, policy_, std::move(routing), summary},
                     .ceilings = ceilings_,
                     .price = best_.price,
                     .lower_bound = std::min(least_, best_.price),
                     .severances = severances_of(after, best_.routing)};
    const std::vector<Good> goods = goods_of(best_.network, *market_);
    const Steps steps = steps_needed(goods, ceilings_, best_.routing);
    for (std::size_t i = 0; i < goods.size(); ++i) {
      const auto candidate = std::ranges::find(candidates_, goods[i].link, &Candidate::link);
      if (steps[i] > 0 || candidate != candidates_.end()) {
        Purchase& purchase = plan.purchases.emplace_back(purchase_of(goods[i], steps[i], after));
        purchase.is_new = candidate != candidates_.end();
        purchase.price += purchase.is_new ? candidate->price : 0;
        purchase.old_capacity = purchase.is_new ? 0 : purchase.old_capacity;
      }
    }
    std::ranges::stable_sort(plan.purchases, std::greater<>(), &Purchase::price);
    return plan;
  }

  Clock::time_point begin_ = Clock::now();
  Policy policy_;
  Ceilings ceilings_;
  const Market* market_;
  const SolveOptions* options_;
  Team team_;
  std::vector<Candidate> candidates_;
  Layout best_;
  double least_ = 0;
  std::map<std::string, double> hints_;
};

}  // namespace

UpgradePlan plan_upgrades(const Network& network, const Policy& policy, const Market& market,
                          const SolveOptions& options) {
  return Planner(network, policy, market, options).run();
}

}  // namespace fluxo

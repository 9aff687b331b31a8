#include "solver/live/splitting/split_search.h"

#include <algorithm>

#include "solver/live/moves/move_price.h"
#include "solver/live/splitting/relaxed_splits.h"
#include "solver/live/splitting/share_descent.h"
#include "solver/model/constraints.h"
#include "solver/paths/path_check.h"

namespace fluxo {
namespace {

// The search with the start's shares gets the first share of the budget, and then up to the second
// of the rest until its bound has settled. Before that, its gap says nothing about splits.
constexpr double kUnchangedShare = 0.15;
constexpr double kBoundShare = 0.7;
// Each of the budget that is left: for a relaxation, and for each step of a proposal.
constexpr double kRelaxationShare = 0.3;
constexpr double kProposalShare = 0.25;
constexpr int kMostProposalRounds = 8;
// Each proposal from a relaxation splits this many times fewer demands than the one before.
constexpr std::size_t kFewerSplits = 3;
// The relaxation for the cost converges slowly at the very least peak, so it gets this much more.
constexpr double kPeakAllowance = 5e-4;

class SplitSearch {
 public:
  SplitSearch(const Network& network, const Policy& policy, const Routing& start,
              std::uint64_t seed, Team& team, Budget& budget)
      : network_(&network),
        policy_(&policy),
        random_(seed),
        team_(&team),
        budget_(&budget),
        check_(network),
        result_{start} {}

  SplitResult run(PolicySearch& search) && {
    carry_on(search, kUnchangedShare, [] { return false; });
    carry_on(search, kBoundShare, [&] { return search.bound_settled(); });
    take_paths(search, result_.routing);
    result_.congestion_weight = search.congestion_weight();
    result_.least_peak = search.proof().least_peak;
    if (!leaves_room(search) || !(search.bound_settled() || search.settled())) {
      return std::move(result_);
    }
    descent_.emplace(*network_, *policy_, result_.congestion_weight);
    network_->demands().for_each([&](DemandId id, const Demand& demand) {
      if (paths_allowed(*policy_, demand) > 1 && demand.volume > 0) {
        splittable_.push_back(id);
      }
    });
    const Routing unchanged = result_.routing;
    propose_from_relaxations(unchanged, search.warm_start());
    if (budget_->deadline.passed()) {
      return std::move(result_);
    }
    Routing descended = unchanged;
    descent_->improve(descended, descent_->candidates(descended),
                      budget_->deadline.share(kProposalShare));
    propose(std::move(descended));
    return std::move(result_);
  }

 private:
  Figures figures(const Routing& routing) const { return routing.figures(*network_, *policy_); }

  // Whether its bounds leave room for a gain. The cost that only breaks ties is no reason to split.
  bool leaves_room(const PolicySearch& search) const {
    const Figures& best = search.figures();
    if (policy_->objective == Objective::kMaxUtilization && !policy_->congestion_ceiling &&
        best.max_utilization <= policy_->peak_limit()) {
      return search.proof().least_peak <
             best.max_utilization * (1 - std::max(policy_->min_gain, kClosedGap));
    }
    return search.may_beat(best, policy_->min_gain);
  }

  template <class Enough>
  void carry_on(PolicySearch& search, double share, Enough enough) {
    budget_->lend(share, [&](Budget& own) {
      while (!own.exhausted() && !search.settled() && leaves_room(search) && !enough()) {
        search.step(own);
      }
    });
  }

  void take_paths(const PolicySearch& search, Routing& routing) {
    for (const auto& [demand, to] : search.best().moves_from(routing)) {
      install(check_, demand, to, routing);
    }
  }

  // Leaves the shares as they are.
  void search_paths(Routing& routing) {
    const Problem problem(*network_, *policy_, routing);
    PolicySearch search(Assignment(problem, routing, *team_), *policy_, *team_, random_.next());
    int rounds = 0;
    carry_on(search, kProposalShare, [&] { return ++rounds > kMostProposalRounds; });
    take_paths(search, routing);
  }

  // Whether `a` gains enough over `b` for the further paths that it has besides.
  bool pays(const Routing& a, const Routing& b) const {
    const double more =
        static_cast<double>(further_paths(a)) - static_cast<double>(further_paths(b));
    return worth(*policy_, figures(a), figures(b)) > policy_->min_gain * std::max(more, 0.0);
  }

  bool beats(const Routing& a, const Routing& b) const {
    return further_paths(a) < further_paths(b) ? !pays(b, a) : pays(a, b);
  }

  Routing polished(Routing routing) {
    const auto settle_shares = [&] {
      descent_->lower_peak(routing, splittable_, budget_->deadline.share(kProposalShare));
      descent_->improve(routing, std::vector(routing.split_demands()),
                        budget_->deadline.share(kProposalShare));
      descent_->drop_idle_parts(routing, std::vector(routing.split_demands()));
    };
    settle_shares();
    search_paths(routing);
    settle_shares();
    return routing;
  }

  // Returns its result.
  Routing propose(Routing routing) {
    routing = polished(std::move(routing));
    if (beats(routing, result_.routing)) {
      result_.routing = routing;
      result_.redivided = true;
    }
    return routing;
  }

  // With ever fewer splits, for as long as those do as well.
  void propose_from(const RelaxedSplits& relaxed, const Routing& base) {
    std::optional<Routing> last;
    for (std::size_t count = relaxed.count(); count > 0 && !budget_->deadline.passed();
         count = std::min(count - 1, last->split_demands().size() / kFewerSplits)) {
      Routing next = propose(relaxed.rounded(base, count, budget_->deadline.share(kProposalShare)));
      if (last && !beats(next, *last)) {
        return;
      }
      last = std::move(next);
    }
  }

  // First for the least peak, if that is at stake, and then for the objective within that peak.
  void propose_from_relaxations(const Routing& base, const WarmStart& warm_start) {
    const Problem problem(*network_, *policy_, base, {});
    const Assignment start(problem, base, *team_);
    const auto relax = [&](const Goal& goal, ArcPrices::Limit limit) {
      const bool floats = limit == ArcPrices::Limit::kFloating;
      // Prices for a limit that was out of reach are far too high.
      const bool within = figures(base).max_utilization <= goal.limit;
      const PerArc<double>& known = floats ? warm_start.peak_prices : warm_start.prices;
      const PerArc<double> prices = floats || within ? known : PerArc<double>();
      return RelaxedSplits(start, goal, limit, prices, *team_,
                           budget_->deadline.share(kRelaxationShare));
    };
    const double weight = result_.congestion_weight;
    double peak = 0;
    if (policy_->minimises_peak() || figures(base).max_utilization > policy_->peak_limit()) {
      const RelaxedSplits level = relax(peak_goal(kFitRatio), ArcPrices::Limit::kFloating);
      result_.least_peak = std::max(result_.least_peak, level.bound().value_or(0));
      descent_->set_least_peak(result_.least_peak);
      peak = result_.least_peak * (1 + kPeakAllowance);
      propose_from(level, base);
    }
    if (policy_->objective == Objective::kBalance || budget_->deadline.passed()) {
      return;
    }
    const double dearest = problem.largest_cost();
    const double limit = policy_->minimises_peak() ? peak : limit_for(*policy_, peak);
    const Goal goal = policy_->minimises_peak() && !policy_->congestion_ceiling
                          ? within_peak_goal(peak, dearest)
                          : blend_goal(policy_->congestion, weight, dearest, limit);
    propose_from(relax(goal, ArcPrices::Limit::kFixed), base);
  }

  const Network* network_;
  const Policy* policy_;
  Random random_;
  Team* team_;
  Budget* budget_;
  PathCheck check_;
  SplitResult result_;
  std::optional<ShareDescent> descent_;
  std::vector<DemandId> splittable_;
};

}  // namespace

SplitResult search_splits(const Network& network, const Policy& policy, const Routing& start,
                          std::uint64_t seed, Team& team, Budget& budget) {
  const Problem problem(network, policy, start);
  PolicySearch unchanged(Assignment(problem, start, team), policy, team, seed);
  return search_splits(unchanged, policy, start, seed, team, budget);
}

SplitResult search_splits(PolicySearch& unchanged, const Policy& policy, const Routing& start,
                          std::uint64_t seed, Team& team, Budget& budget) {
  const Network& network = unchanged.best().problem().network();
  SplitResult result = SplitSearch(network, policy, start, seed, team, budget).run(unchanged);
  result.redivided = result.redivided && shares_of(result.routing) != shares_of(start);
  return result;
}

}  // namespace fluxo

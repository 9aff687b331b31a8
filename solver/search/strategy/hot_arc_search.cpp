#include "solver/search/strategy/hot_arc_search.h"

#include <algorithm>

#include "solver/model/concerns.h"

namespace fluxo {
namespace {

constexpr int kHotPasses = 4;
// In a walk, a unit above the ceiling costs as much as on this many of the dearest arcs. Much more
// would keep the prices from settling.
constexpr double kCeilingPrice = 50;

// The capacities at which no arc that is `chosen` is above the limit.
template <class Chosen>
PerArc<double> widened(const Assignment& assignment, double limit, Chosen chosen) {
  const Graph& graph = assignment.problem().graph();
  PerArc<double> capacities(graph.arc_count());
  for (const ArcId arc : graph.arcs()) {
    const bool widen = assignment.utilization(arc) > limit && chosen(arc);
    capacities[arc] = widen ? limit_at(assignment.loads()[arc]) / limit : graph.capacity(arc);
  }
  return capacities;
}

PerArc<double> widened(const Assignment& assignment, double limit) {
  return widened(assignment, limit, [](ArcId) { return true; });
}

bool has_capacities(const Graph& graph, const PerArc<double>& capacities) {
  for (const ArcId arc : graph.arcs()) {
    if (std::abs(graph.capacity(arc) - capacities[arc]) > 1e-13 * capacities[arc]) {
      return false;
    }
  }
  return true;
}

Assignment descended(Assignment assignment, const Goal& goal, std::span<const CommodityId> movers,
                     const Deadline& deadline) {
  Descent descent(assignment.problem(), goal);
  descent.keep_to(goal.limit);
  descent.improve(assignment, movers, kHotPasses, deadline);
  return assignment;
}

// The most that a unit of volume adds to the goal on an arc with this utilisation.
double steepest_at(const Goal& goal, const Scale& scale, double utilization) {
  double slope = goal.cost_weight * scale.dearest + goal.curve.first_slope + scale.steer_slope;
  for (const Curve::Kink& kink : goal.curve.kinks) {
    slope += kink.at < utilization ? kink.rise : 0;
  }
  return slope > 0 ? slope : 1;
}

// A rounding may spread an overload a hair more evenly by chance, and would then win at any cost.
// Borrows all three.
GoalSearch::Offer if_worth_its_cost(const Policy& policy, const Assignment& best,
                                    const GoalSearch::Offer& offer) {
  return [&](const Assignment& candidate) {
    const Figures found = candidate.figures(policy);
    const Figures held = best.figures(policy);
    // One that steers too many demands has yet to be cut down.
    const bool unfinished = found.steered > policy.max_steered.value_or(found.steered);
    if (held.fits() || unfinished ||
        objective_value(policy, found) <= objective_value(policy, held) ||
        found.overload < held.overload * (1 - kRounding) ||
        better(policy, found, held, kLeastSpreadingGain)) {
      offer(candidate);
    }
  };
}

}  // namespace

Goal HotArcSearch::objective_goal(const Problem& problem, double limit) const {
  const double weight = policy_.minimises_peak() ? 0 : policy_.congestion_weight();
  return blend_goal(policy_.congestion, weight, problem.scale(policy_), limit);
}

Goal HotArcSearch::ceiling_goal(const Assignment& best, double price) const {
  const Goal goal = objective_goal(best.problem(), limit_for(policy_, best.peak()));
  return make_goal(goal.cost_weight, goal.curve.with({policy_.peak_limit(), price}), goal.limit,
                   best.problem().scale(policy_));
}

bool HotArcSearch::spread(const Assignment& best, const PerArc<double>& prices,
                          const Deadline& deadline, const GoalSearch::Offer& offer) {
  if (policy_.minimises_peak() || deadline.passed()) {
    return false;
  }
  if (!spreader_) {
    spreader_ =
        std::make_unique<Spreader>(best, objective_goal(best.problem(), kFitRatio), prices, *team_);
  }
  return spreader_->attempt(best, deadline, if_worth_its_cost(policy_, best, offer));
}

void HotArcSearch::descend(const Assignment& best, const Deadline& deadline,
                           const GoalSearch::Offer& offer) const {
  const Problem& problem = best.problem();
  const Goal plain = objective_goal(problem, kFitRatio);
  if (best.peak() > kFitRatio) {
    const Deadline own = deadline.share(policy_.utilization_ceiling ? 0.5 : 1);
    if (policy_.minimises_peak()) {
      const Goal goal = with_strain(within_peak_goal(best.peak(), problem.scale(policy_)));
      offer(descended(best, goal, largest_above(best, kFitRatio), own));
    } else {
      offer(spread_by_moves(best, plain, own));
    }
  }
  if (policy_.peak_limit() < kFitRatio) {
    const Problem wide(problem, widened(best, kFitRatio));
    offer(descended(best.in(wide), ceiling_goal(best, plain.excess_price),
                    largest_above(best, policy_.peak_limit()), deadline)
              .in(problem));
  }
}

void HotArcSearch::round(const Assignment& best, Budget& budget, const GoalSearch::Offer& offer) {
  const double limit = policy_.peak_limit();
  const Goal goal = objective_goal(best.problem(), limit);
  if (limit < kFitRatio && best.peak() > limit) {
    const double price = kCeilingPrice * steepest_at(goal, best.problem().scale(policy_), 1);
    run(ceiling_, widened(best, kFitRatio), ceiling_goal(best, price), best, budget, offer);
    // Even split traffic pays the full price on a hopeless arc.
    const PerArc<double>& prices = ceiling_.search->relaxation().prices();
    const PerArc<double> hopeless = widened(best, limit, [&](ArcId arc) {
      return prices[arc] > price / 2 || best.utilization(arc) > kFitRatio;
    });
    if (hopeless != widened(best, limit)) {
      run(hopeful_, hopeless, goal, best, budget, offer);
    }
  }
  run(objective_, widened(best, limit), goal, best, budget,
      if_worth_its_cost(policy_, best, offer));
}

void HotArcSearch::run(Stage& stage, const PerArc<double>& capacities, const Goal& goal,
                       const Assignment& best, Budget& budget, const GoalSearch::Offer& offer) {
  if (!stage.search || stage.search->goal().limit != goal.limit ||
      !has_capacities(stage.problem->graph(), capacities)) {
    auto problem = std::make_unique<const Problem>(best.problem(), capacities);
    auto search =
        std::make_unique<GoalSearch>(best.in(*problem), goal, Aim::kGoal, *team_, random_.fork());
    if (stage.search) {
      search->resume(*stage.search);
    }
    stage.search = std::move(search);
    stage.problem = std::move(problem);
  }
  Assignment incumbent = best.in(*stage.problem);
  stage.search->round(incumbent, budget, [&](const Assignment& candidate) {
    offer(candidate.in(best.problem()));
    incumbent = best.in(*stage.problem);
  });
}

std::uint64_t HotArcSearch::kicks() const {
  std::uint64_t total = 0;
  for (const Stage* stage : {&ceiling_, &hopeful_, &objective_}) {
    total += stage->search ? stage->search->kicks() : 0;
  }
  return total;
}

}  // namespace fluxo

#include "solver/survival/survival_problem.h"

#include <numeric>

#include "solver/live/moves/move_price.h"
#include "solver/model/goal.h"
#include "solver/paths/path_check.h"

namespace fluxo {
namespace {

// The walk has no profile. Congestion evens out the arcs below the peak in its place.
double congestion_weight_of(const Policy& policy) {
  const bool by_cost = policy.cost_breaks_ties() && policy.objective != Objective::kBalance;
  return by_cost ? 0 : policy.congestion_weight();
}

}  // namespace

SurvivalProblem::SurvivalProblem(Network given_network, Policy given_policy, Routing given_start,
                                 MoveLimits given_limits)
    : network(std::move(given_network)),
      policy(std::move(given_policy)),
      start(std::move(given_start)),
      limits(std::move(given_limits)),
      most_loads(start.loads(graph())),
      level(policy.failure_ceiling.value_or(1)),
      congestion_weight(congestion_weight_of(policy)) {
  double value = 0;
  double largest = 0;
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    if (const Installed& installed = start[id].installed; !installed.way().empty()) {
      commodities.push_back(Commodity::of(demand, id));
      origins.push_back(installed);
      value += cost_value(commodities.back(), installed.footprint());
      largest = std::max(largest, demand.volume);
    }
  });
  const double carried = std::accumulate(most_loads.begin(), most_loads.end(), 0.0);
  const double limit = policy.utilization_ceiling.value_or(1) * kFillRatio;
  for (const ArcId arc : graph().arcs()) {
    value += arc_value(most_loads[arc], graph().capacity(arc));
    most_loads[arc] = std::max(limit_at(most_loads[arc]), limit * graph().capacity(arc));
  }
  unit = value > 0 && carried > 0 ? value / carried : 1;

  const bool breaks_ties = policy.cost_breaks_ties();
  move_toll = value * (breaks_ties ? tie_price(limits.price) : limits.price);
  steer_toll = breaks_ties ? unit * largest * static_cast<double>(graph().node_count())
                           : value * least_gain_per_demand(policy, commodities.size());
}

Routing SurvivalProblem::routing_with(const Routes& routes) const {
  Routing routing = start;
  // Counting all changes in one go is quicker than counting each.
  routing.forget_failure_loads();
  PathCheck check(network);
  for (const CommodityId id : routes.ids()) {
    if (routes[id] != origins[id]) {
      install(check, commodities[id].demand, routes[id], routing);
    }
  }
  routing.take_failure_loads(network, start);
  return routing;
}

}  // namespace fluxo

#pragma once

#include "solver/live/moves/move_limits.h"
#include "solver/model/problem.h"
#include "solver/model/routing.h"

namespace fluxo {

using Routes = IdVector<CommodityId, Installed>;

// What the walks for survival share: the demands that travel, the routes that they start from, and
// what a route is worth apart from the cases that it heats. It never changes.
struct SurvivalProblem {
  // `start` is valid for the network, which is under the policy's rules, and splits no demand.
  // Under survive it has its failure loads.
  SurvivalProblem(Network network, Policy policy, Routing start, MoveLimits limits);

  const Graph& graph() const { return network.graph(); }

  bool is_anchored(CommodityId id) const {
    return std::ranges::binary_search(anchored, commodities[id].demand);
  }

  // What an arc's load adds to the objective, or to the cost that breaks its ties.
  double arc_value(double load, double capacity) const {
    return congestion_weight > 0 ? congestion_weight * policy.congestion(load, capacity) : 0;
  }
  double cost_value(const Commodity& commodity, Footprint footprint) const {
    return (1 - congestion_weight) * commodity.volume *
           graph().unit_cost(footprint, commodity.own_costs);
  }

  // The start, with these routes.
  Routing routing_with(const Routes& routes) const;

  Network network;
  Policy policy;
  Routing start;
  MoveLimits limits;
  // These demands may change only their backups. Sorted.
  std::vector<DemandId> anchored;
  IdVector<CommodityId, Commodity> commodities;
  Routes origins;
  // What the intact network may put on each arc, and do no worse in the earlier concerns.
  PerArc<double> most_loads;
  // Load above this utilisation is excess.
  double level = 1;
  // Below 1 if the intact network must stay at this share of the worst utilisation.
  double intact_share = 1;

  double congestion_weight = 0;
  // The value of a unit of volume on a typical arc. Above 0.
  double unit = 1;
  // What a demand's move, and its steering, add to the value.
  double move_toll = 0;
  double steer_toll = 0;
};

}  // namespace fluxo

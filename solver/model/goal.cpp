#include "solver/model/goal.h"

#include <algorithm>

namespace fluxo {
namespace {

// How many of the dearest arcs a unit of volume crosses sooner than exceed a limit.
constexpr double kExcessFactor = 1e5;
// The same for the peak against overload; smaller, since the two must share a double's precision.
constexpr double kPeakOverOverload = 1e3;

}  // namespace

double largest_cost(const Graph& graph) {
  double largest = 0;
  for (const ArcId arc : graph.arcs()) {
    largest = std::max(largest, graph.usable(arc) ? graph.costs()[arc] : 0);
  }
  return largest;
}

double largest_own_cost(const Demand& demand) {
  return demand.arc_costs ? std::ranges::max(*demand.arc_costs, {}, &ArcCost::cost).cost : 0;
}

double largest_cost(const Network& network, std::span<const DemandId> demands) {
  double largest = largest_cost(network.graph());
  for (const DemandId id : demands) {
    largest = std::max(largest, largest_own_cost(network.demands()[id]));
  }
  return largest;
}

Goal make_goal(double cost_weight, Curve curve, double limit, double dearest) {
  const double steepest = cost_weight * dearest + curve.last_slope();
  return {.cost_weight = cost_weight,
          .curve = std::move(curve),
          .limit = limit,
          .excess_price = steepest > 0 ? kExcessFactor * steepest : 1};
}

Goal blend_goal(const Curve& congestion, double congestion_weight, double dearest) {
  return make_goal(1 - congestion_weight, congestion.scaled(congestion_weight), kFitRatio, dearest);
}

Goal within_peak_goal(double peak, double dearest) {
  // The margin lets a routing with this very peak pass, in whatever order its loads are summed.
  const double limit = peak * (1 + 1e-12);
  Goal goal = make_goal(1, {}, limit, dearest);
  if (limit > kFitRatio) {
    goal.curve = Curve{}.with({kFitRatio, goal.excess_price});
    goal.excess_price *= kPeakOverOverload;
  }
  return goal;
}

}  // namespace fluxo

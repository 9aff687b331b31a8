#include "solver/model/goal.h"

#include <algorithm>

namespace fluxo {
namespace {

// How many of the dearest arcs a unit of volume crosses sooner than exceed a limit.
constexpr double kExcessFactor = 1e5;
// The same for one limit against another; smaller, since the two must share a double's precision.
constexpr double kLimitOverLimit = 1e3;
// Far above the peak's prices, which average 1.
constexpr double kPeakExcessPrice = 1e9;
// As a share of the smallest capacity.
constexpr double kSmallDemand = 1e-3;

}  // namespace

double largest_own_cost(const Demand& demand) {
  return demand.arc_costs ? std::ranges::max(*demand.arc_costs, {}, &ArcCost::cost).cost : 0;
}

double largest_cost(const Network& network, std::span<const DemandId> demands) {
  double largest = network.graph().largest_cost();
  for (const DemandId id : demands) {
    largest = std::max(largest, largest_own_cost(network.demands()[id]));
  }
  return largest;
}

Scale sparing_scale(const Graph& graph, double dearest) {
  double capacity = 0;
  double smallest = kInfinity;
  for (const ArcId arc : graph.arcs()) {
    capacity += graph.capacity(arc);
    smallest = graph.usable(arc) ? std::min(smallest, graph.capacity(arc)) : smallest;
  }
  Scale scale(dearest);
  scale.steer_price = (dearest > 0 ? dearest : 1) * capacity / kCostToSteering;
  scale.steer_slope = scale.steer_price / (kSmallDemand * smallest);
  return scale;
}

Scale scale_for(const Policy& policy, const Graph& graph, double dearest) {
  const bool spares = policy.minimises_peak() || policy.objective == Objective::kSteered;
  return graph.steers() && spares ? sparing_scale(graph, dearest) : dearest;
}

Goal make_goal(double cost_weight, Curve curve, double limit, const Scale& scale) {
  const double steepest = cost_weight * scale.dearest + curve.last_slope() + scale.steer_slope;
  return {.cost_weight = cost_weight,
          .curve = std::move(curve),
          .limit = limit,
          .excess_price = steepest > 0 ? kExcessFactor * steepest : 1,
          .steer_price = scale.steer_price,
          .spares_steering = scale.spares_steering()};
}

Goal blend_goal(const Curve& congestion, double congestion_weight, const Scale& scale,
                double limit) {
  return make_goal(1 - congestion_weight, congestion.scaled(congestion_weight), limit, scale);
}

Goal with_hard_limit(Goal goal, double limit) {
  if (limit > goal.limit) {
    goal.curve = goal.curve.with({limit, kExcessFactor * goal.excess_price});
  }
  return goal;
}

Goal with_strain(Goal goal) {
  const std::vector<Curve::Kink> kinks = goal.priced_curve().kinks;
  double overload_price = 0;
  for (const Curve::Kink& kink : kinks) {
    overload_price += kink.at <= kFitRatio ? kink.rise : 0;
  }
  goal.strain_price = overload_price / kLimitOverLimit;
  return goal;
}

Goal placement_goal(const Policy& policy, const Scale& scale) {
  const double weight = scale.spares_steering() ? 0 : policy.congestion_weight();
  const Goal goal = blend_goal(policy.congestion, weight, scale, policy.peak_limit());
  return with_strain(with_hard_limit(goal, kFitRatio));
}

Goal ordered_goal(const Policy& policy, double congestion_weight, double peak, const Scale& scale) {
  const double at_peak = limit_at(peak);
  const double limit = std::min(policy.peak_limit(), policy.minimises_peak() ? at_peak : kInfinity);
  const Goal blend = blend_goal(policy.congestion, congestion_weight, scale, limit);
  Goal goal = with_strain(with_hard_limit(blend, std::min(at_peak, kFitRatio)));
  if (policy.minimises_peak() && at_peak > kFitRatio) {
    goal.curve = goal.curve.with({at_peak, kLimitOverLimit * goal.priced_curve().last_slope()});
  }
  return goal;
}

Goal peak_goal(double limit, double slope) {
  return {.curve = {slope}, .limit = limit, .excess_price = kPeakExcessPrice};
}

Goal within_peak_goal(double peak, const Scale& scale) {
  const double limit = limit_at(peak);
  Goal goal = make_goal(1, {}, limit, scale);
  if (limit > kFitRatio) {
    goal.curve = Curve{}.with({kFitRatio, goal.excess_price});
    goal.excess_price *= kLimitOverLimit;
  }
  return goal;
}

}  // namespace fluxo

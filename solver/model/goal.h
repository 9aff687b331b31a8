#pragma once

#include "solver/model/figures.h"
#include "solver/model/network.h"
#include "solver/model/policy.h"

namespace fluxo {

// What a search minimises, as a sum over arcs: first the load above the limit, then
// cost_weight x cost plus the curve. Every objective is met by pursuing one goal or several.
struct Goal {
  double cost_weight = 0;
  Curve curve;
  // The utilisation that no arc should exceed.
  double limit = kFitRatio;
  // A price per unit above the limit that is so high that it outweighs the rest of the goal.
  double excess_price = 1;
  // The price of a unit of strain. Walks ignore it, since it is not piecewise linear.
  double strain_price = 0;
  // What each steered demand adds, and whether that outweighs all cost.
  double steer_price = 0;
  bool spares_steering = false;

  double arc_value(double load, double capacity) const {
    return curve(load, capacity) + excess_price * std::max(0.0, load - limit * capacity);
  }

  // Whether all routings within the limit are equally good.
  bool flat() const { return cost_weight == 0 && curve.last_slope() == 0 && steer_price == 0; }

  // The curve with the limit as one more kink.
  Curve priced_curve() const { return curve.with({limit, excess_price}); }
};

double largest_own_cost(const Demand& demand);
// The largest that any of these demands pays on an arc.
double largest_cost(const Network& network, std::span<const DemandId> demands);

// How large a goal's terms are, so that its limit can be priced above them.
struct Scale {
  // The largest cost that any demand pays on an arc.
  double dearest = 0;
  // The goal's price of steering. Where that outweighs all cost, the slope is what it comes to for
  // a unit of a small demand.
  double steer_price = 0;
  double steer_slope = 0;

  bool spares_steering() const { return steer_slope > 0; }
  Scale(double dearest) : dearest(dearest) {}  // NOLINT(google-explicit-constructor)
};

// A routing that fits costs less than this share of the price of steering one demand.
inline constexpr double kCostToSteering = 0.01;

// One at which fewer steered demands outweigh all cost.
Scale sparing_scale(const Graph& graph, double dearest);
// That one where the policy puts steering before cost, and else a plain one.
Scale scale_for(const Policy& policy, const Graph& graph, double dearest);

Goal make_goal(double cost_weight, Curve curve, double limit, const Scale& scale);

// (1 - congestion_weight) x cost + congestion_weight x congestion, within the limit.
Goal blend_goal(const Curve& congestion, double congestion_weight, const Scale& scale,
                double limit = kFitRatio);

// The goal with a second, higher limit, which comes before its own.
Goal with_hard_limit(Goal goal, double limit);

// The policy's blend, and before that the least overload, strain, and load above its ceiling.
Goal placement_goal(const Policy& policy, const Scale& scale);

// What single moves towards a routing with this peak are weighed by: all concerns that are sums
// over arcs, with this blend last, and before them the peak where the policy puts that first.
Goal ordered_goal(const Policy& policy, double congestion_weight, double peak, const Scale& scale);

// The limit that lets a routing with this very peak pass, in whatever order its loads are summed.
inline double limit_at(double peak) {
  return peak * (1 + 1e-12);
}

// The policy's ceiling, or if a routing with this peak is above that, the peak; at most capacity.
inline double limit_for(const Policy& policy, double peak) {
  return std::clamp(limit_at(peak), policy.peak_limit(), kFitRatio);
}

// No cost, and the least excess. The slope makes short paths win among arcs that have no price.
Goal peak_goal(double limit, double slope = 1e-9);

// Within utilisation `peak`: the least overload, then the least steering and cost.
Goal within_peak_goal(double peak, const Scale& scale);

// The goal, which has a price for overload, with strain as the next concern after that.
Goal with_strain(Goal goal);

}  // namespace fluxo

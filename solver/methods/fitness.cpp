#include "solver/methods/fitness.h"

#include <algorithm>

namespace fluxo {
namespace {

// Against a peak, a typical cost weighs this much, so that it only breaks ties.
constexpr double kTieBreak = 1e-6;
// A gain below this share of the terms that it comes from may be rounding.
constexpr double kLeastFitnessGain = 1e-12;

}  // namespace

Fitness::Fitness(const Assignment& typical, Policy policy, double penalty)
    : graph_(&typical.problem().graph()),
      policy_(std::move(policy)),
      penalty_(penalty),
      changes_(graph_->arc_count()) {
  if (policy_.minimises_peak()) {
    peak_weight_ = 1;
    cost_weight_ = typical.cost() > 0 ? kTieBreak / typical.cost() : 0;
  } else {
    congestion_weight_ = policy_.congestion_weight();
    cost_weight_ = 1 - congestion_weight_;
  }
}

Fitness Fitness::of_overload(const Assignment& typical, Policy policy) {
  policy.congestion_ceiling.reset();
  Fitness fitness(typical, std::move(policy), 1);
  fitness.cost_weight_ = fitness.congestion_weight_ = fitness.peak_weight_ = 0;
  return fitness;
}

Goal Fitness::goal() const {
  Curve curve = policy_.congestion.scaled(congestion_weight_);
  if (policy_.peak_limit() < kFitRatio) {
    curve = curve.with({policy_.peak_limit(), penalty_});
  }
  return {.cost_weight = cost_weight_, .curve = std::move(curve), .excess_price = penalty_};
}

double Fitness::arc_value(double load, double capacity) const {
  double excess = load > kFitRatio * capacity ? load - capacity : 0;
  if (policy_.peak_limit() < kFitRatio) {
    excess += std::max(0.0, load - policy_.peak_limit() * capacity);
  }
  return penalty_ * excess +
         (congestion_weight_ > 0 ? congestion_weight_ * policy_.congestion(load, capacity) : 0);
}

double Fitness::overall_value(const Assignment& assignment) const {
  if (peak_weight_ == 0 && !policy_.congestion_ceiling) {
    return 0;
  }
  PerArc<double> loads = assignment.loads();
  std::ranges::transform(loads, changes_, loads.begin(), std::plus<>());
  const Figures figures = measure(*graph_, policy_, loads, 0);
  return peak_weight_ * figures.max_utilization +
         penalty_ * std::max(0.0, figures.congestion - policy_.congestion_limit());
}

double Fitness::operator()(const Assignment& assignment) const {
  double value = cost_weight_ * assignment.cost() + overall_value(assignment);
  for (const ArcId arc : graph_->arcs()) {
    value += arc_value(assignment.loads()[arc], graph_->capacity(arc));
  }
  return value;
}

double Fitness::gain(const Assignment& assignment, CommodityId id, PathView path) {
  const Problem& problem = assignment.problem();
  double before = cost_weight_ * problem.cost(id, assignment[id]) + overall_value(assignment);
  for (const ArcId arc : assignment[id]) {
    changes_[arc] = -problem[id].volume;
  }
  for (const ArcId arc : path) {
    changes_[arc] += problem[id].volume;
  }
  double after = cost_weight_ * problem.cost(id, path) + overall_value(assignment);
  for (const PathView arcs : {assignment[id], path}) {
    for (const ArcId arc : arcs) {
      if (const double change = std::exchange(changes_[arc], 0); change != 0) {
        before += arc_value(assignment.loads()[arc], graph_->capacity(arc));
        after += arc_value(assignment.loads()[arc] + change, graph_->capacity(arc));
      }
    }
  }
  return after < before * (1 - kLeastFitnessGain) ? before - after : 0;
}

}  // namespace fluxo

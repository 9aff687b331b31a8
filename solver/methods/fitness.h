#pragma once

#include "solver/model/assignment.h"

namespace fluxo {

// One number to minimise: the objective, plus a penalty for each unit of overload and of load or
// congestion above a ceiling. A workspace for one problem and one thread.
class Fitness {
 public:
  // `typical` is a routing of ordinary cost.
  Fitness(const Assignment& typical, Policy policy, double penalty);
  // Leaves the objective out.
  static Fitness of_overload(const Assignment& typical, Policy policy);

  double operator()(const Assignment& assignment) const;
  // By how much it would fall if the commodity took this path. 0 if it would not, or only by
  // rounding.
  double gain(const Assignment& assignment, CommodityId id, PathView path);

  const Policy& policy() const { return policy_; }
  // The goal whose best responses gain most.
  Goal goal() const;

 private:
  double arc_value(double load, double capacity) const;
  // The terms that are no sum over arcs, with the loads changed by changes_.
  double overall_value(const Assignment& assignment) const;

  const Graph* graph_;
  Policy policy_;
  double penalty_;
  double cost_weight_ = 0;
  double congestion_weight_ = 0;
  double peak_weight_ = 0;
  // All zero between calls.
  PerArc<double> changes_;
};

}  // namespace fluxo

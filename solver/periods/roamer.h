#pragma once

#include "solver/periods/merit.h"
#include "solver/periods/period_walk.h"
#include "solver/run/budget.h"

namespace fluxo {

// Improves a timetable in the policy's whole order of concerns, by short trips from the best so
// far. A trip offers some demands their best ways, or first shakes a few off theirs, and then has
// the walk mend the constraints that this breaks.
//
// It borrows the walk, whose kept ways are always its best.
class Roamer {
 public:
  // The policy has no max_steered, and its objective is not kBalance.
  Roamer(PeriodWalk& walk, Policy policy);

  // Returns whether it has gained.
  bool run(Budget& budget);
  // Call it when the walk has been given other ways.
  void review();

  static bool done() { return false; }
  PeriodWalk& walk() const { return *walk_; }
  const Merit& score() const { return merit_; }
  bool beats(const Merit& a, const Merit& b) const { return better(policy_, a, b); }

 private:
  void set_goals();
  void trade();
  void keep_order();
  std::pair<DemandId, std::size_t> next_demand();
  std::pair<DemandId, std::size_t> demand_nearby();
  bool keep_if_better();
  bool take_a_trip(Budget& budget);

  PeriodWalk* walk_;
  const Timeline* timeline_;
  Policy policy_;
  Scale scale_;
  Merit merit_;
  // The objective alone, and the objective after the earlier concerns.
  Goal plain_;
  Goal ordered_;
  // What a typical demand adds to the objective.
  double unit_ = 1;
  std::vector<DemandId> order_;
  std::size_t turn_ = 0;
};

}  // namespace fluxo

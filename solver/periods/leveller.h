#pragma once

#include "solver/periods/period_walk.h"
#include "solver/run/budget.h"

namespace fluxo {

// Sorts utilisations into grades, within which they count as equal. Capacity and the ceiling each
// end a grade.
struct Grades {
  // The highest utilisation of the same grade, and the highest that is a step lower.
  double top(double utilization) const;
  double below(double utilization) const;

  double width = 0;
  double ceiling = kFitRatio;
  // A step is one grade, or this share of the utilisation if that is more.
  double least_step = 0;
};

// Lowers the profile of all cases together: the highest grade, then the second highest, and so on.
// Each attempt takes one case. The cases above it may keep their grades, and all others must end
// below its own. The walk then looks for ways that keep to those limits.
//
// It borrows the walk, whose kept ways are always its best.
class Leveller {
 public:
  // With kPeak, it takes only the cases that are at the peak.
  enum class Aim : std::uint8_t { kPeak, kProfile };

  // A peak of `enough` need not, or cannot, be lowered.
  Leveller(PeriodWalk& walk, Grades grades, Aim aim, double enough);

  // Returns whether it has lowered one of the highest cases.
  bool run(Budget& budget);
  // Offers each demand its best way, within limits that make no high case higher.
  void ease(Budget& budget);
  // Call it when the walk has been given other ways.
  void review();

  // Whether it has no case left to work on.
  bool done() const { return open_ranks().empty(); }
  PeriodWalk& walk() const { return *walk_; }
  // The grades of all cases, falling.
  std::vector<double> score() const;
  static bool beats(const std::vector<double>& a, const std::vector<double>& b) { return a < b; }

 private:
  double utilization(CaseId id, double load) const { return load * scales_[id]; }
  std::span<const double> open_ranks() const;
  void set_limits(double floor);
  bool gains_above(double floor);
  bool attempt(std::size_t rank, Budget& budget);

  PeriodWalk* walk_;
  Grades scale_;
  Aim aim_;
  double enough_;
  // One over the capacity.
  IdVector<CaseId, double> scales_;
  // Of the kept ways, by their top.
  IdVector<CaseId, double> grades_;
  std::vector<CaseId> ranking_;
  // The kicks that have failed to lower each case since its grade last changed.
  IdVector<CaseId, double> failures_;
  // Ranks take turns by a clock of their own. Each is due again the later, the lower it is, and the
  // more it has just spent.
  std::vector<double> due_;
  double now_ = 0;
  std::vector<double> before_;
  std::vector<double> after_;
};

}  // namespace fluxo

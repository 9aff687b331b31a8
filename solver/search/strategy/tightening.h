#pragma once

#include "solver/bound/relaxation.h"

namespace fluxo {

enum class Aim : std::uint8_t {
  kGoal,
  // The same where it is known that nothing is within the limit.
  kOverloadedGoal,
  // The relaxation minimises the peak, and the local search tries to get within the goal's limit.
  kPeak,
  // The same where the limit may be out of reach, so that the least excess is what counts.
  kLeastExcess,
};

// Works on a goal's relaxation for as long as that narrows the gap to the incumbent.
class Tightening {
 public:
  // Borrows the start's problem and the team.
  Tightening(const Assignment& start, const Goal& goal, Aim aim, Team& team);

  // The goal of the local search.
  const Goal& goal() const { return goal_; }
  // For a goal that differs only in its kinks and its limit.
  void set_goal(const Goal& goal);
  bool floats() const { return aim_ == Aim::kPeak || aim_ == Aim::kLeastExcess; }

  Relaxation& relaxation() { return relaxation_; }
  const Relaxation& relaxation() const { return relaxation_; }

  // How far the assignment is above the bound, in the goal's unit.
  double gap(const Assignment& assignment) const;
  // Whether more passes would raise the bound by next to nothing, compared with the gap.
  bool relaxed(const Assignment& incumbent) const;
  // Whether the prices are too rough to search by.
  bool rough(const Assignment& incumbent) const;

  // Makes up to so many passes, and returns how many.
  int tighten(const Assignment& incumbent, int passes, const Deadline& deadline);
  // Makes excess dearer if the fractional routing has some that the incumbent can do without.
  void review_excess_price(const Assignment& incumbent);

 private:
  bool within(double share_of_gap, const Assignment& incumbent) const;

  const Problem* problem_;
  Goal goal_;
  Aim aim_;
  Relaxation relaxation_;
  // By how much the bound rose up to its last mark, from the one before.
  double last_rise_ = kInfinity;
  double marked_bound_ = -kInfinity;
  int passes_since_mark_ = 0;
};

}  // namespace fluxo

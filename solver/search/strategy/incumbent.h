#pragma once

#include "solver/model/assignment.h"

namespace fluxo {

// The best assignment so far under a policy, with figures that are free of drift.
class Incumbent {
 public:
  Incumbent(const Assignment& start, const Policy& policy)
      : assignment_(start), figures_(start.figures(policy)) {}

  // Takes the candidate if it is better, and says whether it was.
  bool offer(const Assignment& candidate, const Policy& policy, Team& team) {
    if (!better(policy, candidate.figures(policy), figures_)) {
      return false;
    }
    Assignment exact = candidate;
    exact.recount(team);
    const Figures figures = exact.figures(policy);
    if (!better(policy, figures, figures_)) {
      return false;
    }
    assignment_ = std::move(exact);
    figures_ = figures;
    return true;
  }

  const Assignment& assignment() const { return assignment_; }
  const Figures& figures() const { return figures_; }

 private:
  Assignment assignment_;
  Figures figures_;
};

}  // namespace fluxo

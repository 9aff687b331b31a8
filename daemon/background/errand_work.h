#pragma once

#include "daemon/background/live_problem.h"
#include "daemon/engine/engine.h"

// What each errand does, and when there is a call for it.
namespace fluxo {

struct ErrandResult {
  Proposal proposal;
  // When it should run once more.
  Clock::time_point again = Clock::time_point::max();
};

bool calls_for(const LiveProblem& live, Errand errand);

// For how long it lets the live search go first.
Clock::duration patience_of(const State& state, Errand errand);

ErrandResult find_proposal(Errand errand, const LiveProblem& live, Team& team,
                           const Deadline& deadline);

}  // namespace fluxo

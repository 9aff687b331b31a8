#pragma once

#include "daemon/background/errand.h"
#include "daemon/background/readiness.h"
#include "daemon/state/feed.h"

namespace fluxo {

// One revision, between two restarts, as the background's searches see it. They share the problem,
// and so can trade routings.
struct LiveProblem {
  LiveProblem(Snapshot snapshot, Team& team)
      : state(std::move(snapshot)),
        problem(std::make_shared<const Problem>(state->network, state->policy, state->routing)),
        published(*problem, state->routing, team) {}

  bool answers(const State& other) const {
    return other.revision == state->revision && other.restarts == state->restarts;
  }

  // The last state that it answers, and its routing.
  Snapshot state;
  std::shared_ptr<const Problem> problem;
  Assignment published;
  // The relative gain that noise in the volumes can explain.
  double noise = 0;
  // The demands that have made a move that was not forced in this revision, sorted.
  std::vector<DemandId> moved;
  Waits waits;
  // Until then, no move is made just to steer fewer demands.
  Clock::time_point steering_held;
  PerErrand<ErrandStatus> errands;
};

}  // namespace fluxo

#pragma once

#include "daemon/state/feed.h"

namespace fluxo {

// One revision, between two restarts, as the background's searches see it. They share the problem,
// and so can trade routings.
struct LiveProblem {
  LiveProblem(Snapshot snapshot, Team& team)
      : state(std::move(snapshot)),
        problem(std::make_shared<const Problem>(state->network, state->routing)),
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
  // What lasts from one revision to the next: since when the live searches have held their moves
  // back, and since when they have had a gain that may be a swing of the noise.
  struct Waits {
    std::optional<Clock::time_point> for_search;
    std::optional<Clock::time_point> for_noise;
    // Whether a change that is more than small steps of volumes has had no choice of moves yet.
    bool for_choice = false;
  } waits;
  // Whether a search for room for the demands that are shed is still to come.
  bool admission_due = false;
  // When the hold on an arc ends that may have kept that search from finding room.
  Clock::time_point admit_again = Clock::time_point::max();
};

}  // namespace fluxo

#pragma once

#include "daemon/engine/feed.h"

namespace fluxo {

// One revision as the background's searches see it. They share the problem, and so can trade
// routings.
struct Task {
  Task(Snapshot snapshot, Team& team)
      : state(std::move(snapshot)),
        problem(std::make_shared<const Problem>(state->network, state->routing)),
        published(*problem, state->routing, team) {}

  std::uint64_t revision() const { return state->revision; }

  // The last state of this revision, and its routing.
  Snapshot state;
  std::shared_ptr<const Problem> problem;
  Assignment published;
};

}  // namespace fluxo

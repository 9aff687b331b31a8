#pragma once

#include <string>
#include <vector>

#include "daemon/state/state.h"
#include "solver/live/rollout/transition.h"

namespace fluxo {

// What turns the routing of one version into that of the next.
struct Delta {
  std::string previous_lineage;
  std::string lineage;
  std::uint64_t revision = 0;
  std::uint64_t version = 0;
  Summary summary;
  Transition transition;
  // Whether a node or an arc may have changed.
  bool topology_changed = false;
  // Whether a demand may have come, gone, or changed in more than its volume.
  bool demands_changed = false;
  // How many elements it keeps alive, as a measure of its memory.
  std::size_t weight = 0;
  // The same for the state before it, beyond what the two share.
  std::size_t state_weight = 0;
};

Delta delta_between(const State& before, const State& after, const Difference& difference);
// The same for a state that was read whole, though no write has replaced its network. It takes a
// pass over the elements.
Delta delta_to_checkpoint(const State& before, const State& after);

}  // namespace fluxo

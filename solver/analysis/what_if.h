#pragma once

#include <array>
#include <string>
#include <vector>

#include "solver/analysis/situation.h"

namespace fluxo {

struct Outcome : Situation {
  // Of the demands that were routed before: those on another path, and those with none. Both list
  // the largest first.
  std::vector<DemandId> moved;
  std::vector<DemandId> cut_off;
};

struct ArcChange {
  std::string arc;
  std::string link;
  // Before, immediately, and re-optimised. 0 where the arc does not exist.
  std::array<double, 3> utilization{};
};

struct WhatIf {
  Outcome before;
  Outcome immediate;
  Outcome after;
  // The arcs whose utilisation changes, the largest change first.
  std::vector<ArcChange> arcs;
};

// Both throw an InputError, before any search, if the scenario does not apply.
WhatIf what_if(const Situation& before, const Scenario& scenario, const SolveOptions& options);
// Solves the network first. The two searches share the limits.
WhatIf what_if(const Network& network, const Policy& policy, const Scenario& scenario,
               const SolveOptions& options);

}  // namespace fluxo

#pragma once

#include <vector>

#include "solver/analysis/solve.h"
#include "solver/model/change.h"

namespace fluxo {

struct Scenario {
  std::vector<Change> changes;
  PolicyUpdate policy;
};

struct Outcome {
  Network network;
  Routing routing;
  Summary summary;
  // How many demands are on another path than before.
  std::size_t moves = 0;
};

struct WhatIf {
  Outcome before;
  // With only the broken paths repaired, just as a daemon with max_moves 0 would.
  Outcome immediate;
  Outcome after;
};

// Both throw an InputError, before any search, if the scenario does not apply.
WhatIf what_if(Outcome before, const Policy& policy, const Scenario& scenario,
               const SolveOptions& options);
// Solves the network first. The two searches share the limits.
WhatIf what_if(const Network& network, const Policy& policy, const Scenario& scenario,
               SolveOptions options);

}  // namespace fluxo

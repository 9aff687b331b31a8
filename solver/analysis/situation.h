#pragma once

#include "solver/analysis/solve.h"
#include "solver/model/change.h"

namespace fluxo {

// A network with its routing: what the questions are about.
struct Situation {
  Network network;
  Policy policy;
  Routing routing;
  Summary summary;
  // The arcs that are held after flapping.
  ArcSet held;
};

Situation solved(const Network& network, const Policy& policy, const SolveOptions& options);

struct Scenario {
  std::vector<Change> changes;
  PolicyUpdate policy;

  bool empty() const { return changes.empty() && policy == PolicyUpdate(); }
};

struct Aftermath {
  Situation situation;
  // The slots whose route may differ, sorted.
  std::vector<DemandId> changed;
};

// With only the broken paths repaired, just as a daemon with max_moves 0 would. Throws an
// InputError if the scenario does not apply.
Aftermath immediately_after(const Situation& before, const Scenario& scenario);

}  // namespace fluxo

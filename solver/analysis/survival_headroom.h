#pragma once

#include "solver/analysis/headroom.h"

namespace fluxo {

// The part of find_headroom() for a policy that survives failures: the growth at which both the
// intact network and the worst failure keep to their ceilings. Some arc has load.
void find_headroom_to_survive(Situation all, const Upgrades& upgrades, const SolveOptions& options,
                              Headroom& headroom);

}  // namespace fluxo

#pragma once

#include "clients/connect/pcep/plan.h"

namespace fluxo::connect::pcep {

// How far each placement has come, as the daemon is told it. `router` is the one of the plan.
std::vector<v1::Installation> installations_of(const std::vector<Placement>& placements,
                                               const Router* router, bool installs);

Hindrance hindrance_of(const Refusal& refusal);

}  // namespace fluxo::connect::pcep

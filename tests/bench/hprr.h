#pragma once

#include "solver/model/routing.h"

namespace fluxo::bench {

// Heuristic path rerouting, from Meta's Express Backbone (SIGCOMM 2023): CSPF, then three passes
// that move each demand to a path with a lower peak, if exponential arc weights find one.
Routing route_by_hprr(const Network& network);

}  // namespace fluxo::bench

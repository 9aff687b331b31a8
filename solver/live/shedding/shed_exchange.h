#pragma once

#include "solver/live/moves/move_limits.h"
#include "solver/live/repair/shedding.h"
#include "solver/run/deadline.h"
#include "solver/run/random.h"

namespace fluxo {

// Sheds less, by taking a shed demand and a few that compete with it for room, and finding the
// least shedding among those; again and again. So a small knot is undone however large the network
// around it. `routing` fits, and so does the result.
Routing exchange_shed(const Network& network, const Routing& routing, const Claims& claims,
                      const MoveLimits& limits, Random random, const Deadline& deadline);

}  // namespace fluxo

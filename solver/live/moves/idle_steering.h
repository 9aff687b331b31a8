#pragma once

#include "solver/live/moves/move_limits.h"
#include "solver/model/routing.h"
#include "solver/run/deadline.h"

namespace fluxo {

// The moves that return steered demands to the IGP, where that makes nothing worse. Where steering
// comes before cost, they also end long ways round that are no longer needed. Each is safe
// whichever of the others are made. Under noise, the arcs that get more load keep a margin below
// their limit, so that the next reading does not steer the demand again.
std::vector<Move> idle_steering(const Network& network, const Policy& policy,
                                const Routing& routing, const MoveLimits& limits,
                                const Deadline& deadline = {});

}  // namespace fluxo

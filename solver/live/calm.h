#pragma once

#include "solver/live/move_limits.h"
#include "solver/model/assignment.h"
#include "solver/run/deadline.h"

namespace fluxo {

// Goes from `current` towards `target`, which is better, with no move that gains nothing and within
// the limits. Once the deadline has passed it keeps to those, but may choose badly. It weighs
// single moves by the blend with `congestion_weight`. If the target gains no more than noise, the
// only moves are those that relieve arcs above capacity or the ceiling.
Assignment choose_moves(const Assignment& current, const Assignment& target, const Policy& policy,
                        double congestion_weight, const MoveLimits& limits,
                        const Deadline& deadline);

}  // namespace fluxo

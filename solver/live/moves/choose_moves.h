#pragma once

#include "solver/live/moves/move_price.h"
#include "solver/model/assignment.h"
#include "solver/run/deadline.h"

namespace fluxo {

// Goes from `current` towards `target`, which is better, within the limits and with only the moves
// that pay for themselves. Once the deadline has passed it keeps to the limits, but may choose
// badly. It weighs single moves by the blend with `congestion_weight`. If the target gains no more
// than noise, the only moves are those that relieve arcs above capacity or the ceiling.
Assignment choose_moves(const Assignment& current, const Assignment& target, const Policy& policy,
                        double congestion_weight, const MoveLimits& limits,
                        const Deadline& deadline);

// Takes load off the arcs above capacity or the ceiling by single moves, each time the one that
// relieves most, and of those the one that loses least. Of very many demands, it tries the largest.
Assignment choose_relief(const Assignment& current, const Policy& policy, MoveLimits limits,
                         const Deadline& deadline);

}  // namespace fluxo

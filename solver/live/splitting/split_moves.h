#pragma once

#include "solver/live/moves/move_limits.h"
#include "solver/live/splitting/split_search.h"

namespace fluxo {

// Searches for better splits, and goes towards them within the limits, with only the moves that pay
// for themselves. It returns `current` if none do, or if other shares would gain nothing over other
// paths for the present ones. A demand that should stay moves for more than kWorthMovingAgain.
Routing resplit(const Network& network, const Policy& policy, const Routing& current,
                const MoveLimits& limits, std::uint64_t seed, Team& team, Budget& budget);

}  // namespace fluxo

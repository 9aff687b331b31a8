#pragma once

#include <span>
#include <vector>

#include "solver/live/move_limits.h"
#include "solver/model/routing.h"

namespace fluxo {

// Moves that take load off crowded arcs without waiting for the background. Each function keeps to
// the limits, and moves nothing unless together its moves gain more than the policy's min_gain. It
// returns the demands that moved.

// Offers a better path to those of `demands` that cross an arc above capacity or the ceiling.
std::vector<DemandId> relieve(const Network& network, const Policy& policy,
                              std::span<const DemandId> demands, const MoveLimits& limits,
                              Routing& routing);

// The same for all demands but those that `stay`, which are sorted, and the largest first.
std::vector<DemandId> relieve_all(const Network& network, const Policy& policy,
                                  std::span<const DemandId> stay, const MoveLimits& limits,
                                  Routing& routing);

// Searches briefly for a routing that fits, and leaves a large network alone. The demands that are
// `forced` to move anyway, which are sorted, do not count against the limit.
std::vector<DemandId> search_for_room(const Network& network, const Policy& policy,
                                      std::span<const DemandId> forced, const MoveLimits& limits,
                                      Routing& routing);

}  // namespace fluxo

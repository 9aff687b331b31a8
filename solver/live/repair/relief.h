#pragma once

#include <span>

#include "solver/live/moves/move_limits.h"
#include "solver/model/routing.h"

// Moves that take load off crowded arcs without waiting for the background. Each function keeps to
// the limits, and moves nothing unless together its moves gain more than the policy's min_gain. It
// returns the demands that moved.
namespace fluxo {

// Offers a better path to those of `demands` that cross an arc above capacity or the ceiling.
std::vector<DemandId> relieve(const Network& network, const Policy& policy,
                              std::span<const DemandId> demands, const MoveLimits& limits,
                              Routing& routing);

// The same, unless that would lose notably in the objective, and moving other demands off those
// arcs would lose less.
std::vector<DemandId> relieve_cheaply(const Network& network, const Policy& policy,
                                      std::span<const DemandId> demands, const MoveLimits& limits,
                                      Routing& routing);

// Offers a better path to every demand on such an arc, the largest first.
std::vector<DemandId> relieve_all(const Network& network, const Policy& policy,
                                  const MoveLimits& limits, Routing& routing);

// Searches briefly for a routing that fits and has a safe way from `before`, and leaves a large
// network alone. The demands that are `forced` to move anyway, which are sorted, do not count
// against the limit.
std::vector<DemandId> search_for_room(const Network& network, const Policy& policy,
                                      const Routing& before, std::span<const DemandId> forced,
                                      const MoveLimits& limits, Routing& routing);

// Whether a search may run while repairs wait.
bool small_enough_to_search(const Network& network);
inline constexpr double kRoomSearchSeconds = 0.2;

}  // namespace fluxo

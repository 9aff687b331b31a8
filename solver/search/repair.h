#pragma once

#include <span>
#include <vector>

#include "solver/model/change.h"
#include "solver/model/routing.h"

namespace fluxo {

// Slots of demands, sorted.
struct Repaired {
  // Their route may read differently than before, or be gone.
  std::vector<DemandId> changed;
  // The change concerned them, and left them their path.
  std::vector<DemandId> kept;
};

// Makes `routing`, which was valid before the touched elements changed, valid for `network`. Only
// demands with no valid path get a new one. The result depends on nothing but the arguments.
Repaired repair(const Network& network, const Policy& policy, const Touched& touched,
                Routing& routing);

// Moves those of `demands` that cross an arc above capacity or the ceiling to a better path, if
// together that gains more than the policy's min_gain. Returns the ones that moved.
std::vector<DemandId> relieve(const Network& network, const Policy& policy,
                              std::span<const DemandId> demands, Routing& routing);

// A valid routing for `network` that keeps each route of `old_routing` whose names still spell a
// valid path.
Routing carry_over(const Network& old_network, const Routing& old_routing, const Network& network,
                   const Policy& policy);

// Makes those of the moves, which may have been found for an earlier network, that are valid in
// this one. Returns the demands that moved.
std::vector<DemandId> make_moves(const Network& network, std::span<const Move> moves,
                                 Routing& routing);

}  // namespace fluxo

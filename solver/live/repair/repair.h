#pragma once

#include <optional>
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
  // A path of theirs has failed, and they have taken their backup, or moved only that part.
  std::vector<DemandId> switched;
  // They had no route, and have been given one if they have a path.
  std::vector<DemandId> fresh;
  // These have left a path that still works, for a drain. Each comes with that path.
  std::vector<Move> drained;
};

// Makes `routing`, which was valid before the touched elements changed, valid for `network`, which
// is under the policy's rules. Segment lists come to follow its IGP. Only
// demands and parts with no valid path get a new one, and none is newly shed. A failure may leave a
// demand awaiting reprotection, which the next call gives it. The result depends on nothing but the
// arguments.
Repaired repair(const Network& network, const Policy& policy, const Touched& touched,
                Routing& routing);

// The same for a new network. It keeps each route of `old_routing` whose names still spell a valid
// path, and counts all other demands as changed.
Repaired carry_over(const Network& old_network, const Routing& old_routing, const Network& network,
                    const Policy& policy, Routing& routing);

// Makes those of the moves, which may have been found for an earlier network, that are valid in
// this one. A move takes a shed demand back. Under survive, none may cost a demand its
// protection. Returns the demands that moved.
std::vector<DemandId> make_moves(const Network& network, std::span<const Move> moves,
                                 Routing& routing);

}  // namespace fluxo

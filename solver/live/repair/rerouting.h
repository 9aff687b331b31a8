#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/live/moves/move_limits.h"
#include "solver/model/routing.h"

namespace fluxo {

// What a search would change in a routing.
struct Rerouting {
  // These may take shed demands back.
  std::vector<Move> moves;
  std::vector<DemandId> shed;

  bool empty() const { return moves.empty() && shed.empty(); }
};

// What turns one routing of a network into another.
Rerouting rerouting_between(const Routing& from, const Routing& to);

// The demands whose state, path or backup differs between two routings of a network.
std::vector<DemandId> changed_routes(const Routing& from, const Routing& to);

// Gives demands their old path back, for as long as one has room there.
void take_back_needless_moves(const Network& network, const Routing& old, Routing& routing);

struct ReroutingTerms {
  MoveLimits limits;
  double min_gain = 0;
  // Whether the network has changed since the rerouting was made.
  bool outdated = false;
  // Whether a demand that is carried may give way to one of its own priority.
  bool equals_give_way = false;
};

struct Followed {
  // Sorted.
  std::vector<DemandId> changed;
  std::uint64_t moves = 0;
  // Whether other demands are shed than before.
  bool readmitted = false;
  // Whether some demand has other shares.
  bool redivided = false;
};

// Follows what is still valid of a rerouting, if that gains and keeps to the terms. Otherwise it
// leaves the routing as it is, and returns none.
std::optional<Followed> follow(const Network& network, const Policy& policy,
                               const Rerouting& rerouting, const ReroutingTerms& terms,
                               Routing& routing);

}  // namespace fluxo

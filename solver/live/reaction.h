#pragma once

#include <cstdint>
#include <vector>

#include "solver/model/change.h"
#include "solver/model/routing.h"

namespace fluxo {

// The first answer to a change: the repair, some moves that cannot wait for the background if the
// policy allows any, and the shedding. With max_moves 0 and no drain, it depends on nothing but the
// arguments.
struct Reaction {
  // The slots whose route may differ, sorted.
  std::vector<DemandId> changed;
  // Those whose moves count against max_moves, sorted.
  std::vector<DemandId> chosen;
};

// `held` is as in MoveLimits.
// `routing` was valid before the touched elements changed.
Reaction react(const Network& network, const Policy& policy, const Touched& touched,
               Routing& routing, const ArcSet& held = {});

// `routing` is one of `old_network`, whose slots mean nothing in the new one.
Reaction react(const Network& old_network, const Network& network, const Policy& policy,
               Routing& routing, const ArcSet& held = {});

}  // namespace fluxo

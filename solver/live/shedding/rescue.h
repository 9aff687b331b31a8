#pragma once

#include "solver/live/repair/repair.h"

namespace fluxo {

// As shed_to_fit(), after a repair. Where that would shed a demand that was carried, it looks for
// moves of others that keep it, whatever the limits on moves: by single moves, and for a drain by a
// brief search. A demand that so moves has no room left on its path in `repaired_routing`.
std::vector<DemandId> shed_with_rescue(const Network& network, const Policy& policy,
                                       const Repaired& repaired,
                                       std::span<const DemandId> newcomers,
                                       const Routing& repaired_routing, Routing& routing);

}  // namespace fluxo

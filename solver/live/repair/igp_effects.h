#pragma once

#include "solver/model/routing.h"

namespace fluxo {

// The demands whose segments may work in another way, or be in need of renewal, since the routing
// was last valid. That follows from changes of the IGP and of the rules on segments. Sorted.
std::vector<DemandId> reached_by_igp(const Network& network, const Routing& routing);

}  // namespace fluxo

#pragma once

#include "solver/model/assignment.h"

// A set of moves is safe if it has an order in which no arc goes above both its capacity and the
// load that it ends with.
namespace fluxo {

// The demands that are left when the others have moved from one routing of a network to another for
// as long as that is safe. `changed` is sorted, and has all whose path differs.
std::vector<DemandId> stuck_demands(const Graph& graph, const Routing& from, const Routing& to,
                                    std::span<const DemandId> changed);

// Takes back moves until the others are safe.
void drop_unsafe_moves(const Assignment& current, Assignment& next);

// Whether `a` has so much less overload, or so much lower a peak above capacity, that an unsafe way
// there is the lesser harm.
bool eases_overload(const Policy& policy, const Figures& a, const Figures& b);

}  // namespace fluxo

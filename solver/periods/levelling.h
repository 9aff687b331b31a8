#pragma once

#include "solver/model/assignment.h"
#include "solver/run/budget.h"

namespace fluxo {

// Lowers one routing's profile, as that of a timeline with a single period. The problem divides no
// demand, and the policy's objective is kBalance. The result may be worse than the start.
Assignment levelled(const Assignment& start, Policy policy, std::uint64_t seed, Team& team,
                    const Budget& budget);

}  // namespace fluxo

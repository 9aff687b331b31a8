#pragma once

#include "solver/model/assignment.h"
#include "solver/run/deadline.h"

namespace fluxo {

// Spends the room under the policy's ceiling on congestion: `from` takes those paths of `toward`
// that lower the objective most for the congestion that they add. It raises no arc above the
// policy's limit.
Assignment relink_paths(Assignment from, const Assignment& toward, const Policy& policy,
                        const Deadline& deadline);

}  // namespace fluxo

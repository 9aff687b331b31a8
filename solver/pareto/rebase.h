#pragma once

#include "solver/model/assignment.h"

namespace fluxo {

// The volume that has changed, come, gone or got other costs or constraints, as a share of all. It
// is 1 if the topology has changed.
double drift_between(const Problem& earlier, const Problem& problem);

// The paths of `earlier` for the problem of `fallback`. A commodity that had none, or whose path is
// no longer valid, gets the fallback's.
Assignment rebase(const Assignment& earlier, const Assignment& fallback);

}  // namespace fluxo

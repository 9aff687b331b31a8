#pragma once

#include "solver/model/assignment.h"

namespace fluxo {

// The volume that has changed, come, gone or got other costs or constraints, as a share of all. If
// the topology has changed, that adds the share of the arcs that differ, and at least one arc's.
double drift_between(const Problem& earlier, const Problem& problem);

struct Rebased {
  Assignment assignment;
  // Those whose path was no longer valid.
  std::vector<CommodityId> displaced;
};

// The paths of `earlier` for the problem of `fallback`. A commodity that had none, or whose path is
// no longer valid, gets the fallback's.
Rebased rebase(const Assignment& earlier, const Assignment& fallback);

}  // namespace fluxo

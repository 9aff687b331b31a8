#pragma once

#include "solver/model/routing.h"
#include "solver/run/team.h"

namespace fluxo {

// A bound on the worst utilisation of any routing that protects the demands which this one does.
// Under each failure, no reaction does better than routing all that is left afresh, so it is the
// highest bound on the peak of a network with one failure.
//
// The routing has its failure loads. It tries the failures with the most `blame` first, and skips
// those under which the routing stays at or below `known`, which is a bound too. It returns no
// less than that, and ends once the deadline has passed.
double least_worst_utilization(const Network& network, const Routing& routing,
                               const IdVector<FailureId, double>& blame, double known, Team& team,
                               const Deadline& deadline);

}  // namespace fluxo

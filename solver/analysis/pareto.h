#pragma once

#include "solver/analysis/solve.h"
#include "solver/pareto/front.h"

namespace fluxo {

// The cost/congestion front of a network, from cold. Progress reports its cheapest point.
Front find_front(const Network& network, const Policy& policy, const SolveOptions& options);

}  // namespace fluxo

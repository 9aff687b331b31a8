#pragma once

#include "solver/analysis/solve.h"
#include "solver/pareto/front.h"

namespace fluxo {

// The front of a network, from cold. Without survive, progress reports its cheapest point.
Front find_front(const Network& network, const Policy& policy, const SolveOptions& options);

}  // namespace fluxo

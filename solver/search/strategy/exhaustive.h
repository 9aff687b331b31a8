#pragma once

#include <optional>

#include "solver/model/assignment.h"

namespace fluxo {

// The best assignment there is, by branch and bound over all paths, if the problem is so small that
// this takes a few milliseconds. It is `incumbent` unless another is better. Where
// demands may split, other shares may still beat it.
std::optional<Assignment> solve_exhaustively(const Assignment& incumbent, const Policy& policy);

// Adds what follows from a routing with these figures being the best.
void record_optimum(const Policy& policy, const Figures& figures, Proof& proof);

}  // namespace fluxo

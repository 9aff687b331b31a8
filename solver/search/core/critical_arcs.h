#pragma once

#include "solver/bound/relaxation.h"

namespace fluxo {

// The arcs on which a local search has something to decide.
struct CriticalArcs {
  // A random number for each arc that is tight, above the limit, or a few commodities away from a
  // kink or the limit. 0 for the others.
  PerArc<std::uint64_t> marks;
  // How many are tight: their price is none of the goal's slopes, so their load belongs on a kink.
  std::size_t tight = 0;
};

CriticalArcs find_critical_arcs(const Assignment& assignment, const Goal& goal,
                                const Relaxation& relaxation);

}  // namespace fluxo

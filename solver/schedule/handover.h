#pragma once

#include "solver/analysis/situation.h"
#include "solver/live/rollout/transition.h"

namespace fluxo {

// What turns one period's routing into the next one's. Their elements have the same slots. The
// steps reckon with the later period's traffic, at a time when what returns is back in service, and
// what goes out has not yet gone. The unsafe arcs include those that the return itself overloads.
Transition handover_between(const Situation& earlier, const Situation& later);

}  // namespace fluxo

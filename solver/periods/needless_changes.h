#pragma once

#include "solver/periods/leveller.h"

namespace fluxo {

// Takes back each change between two periods that gains less than a move must, by letting the
// demand keep one of the two ways for both. Under kBalance, none of the highest grades may rise for
// that. The policy has no max_steered.
void take_back_needless_changes(PeriodWalk& walk, const Policy& policy, const Grades& grades,
                                const Deadline& deadline);

}  // namespace fluxo

#pragma once

#include "solver/model/assignment.h"
#include "solver/run/deadline.h"

namespace fluxo {

// Whether some demand has no path wide enough for it alone, or for the largest part of any split
// that it is allowed. That proves that nothing is within the limit, even where the relaxation is.
// False if the deadline passes first.
bool has_oversized_commodity(const Assignment& assignment, double limit, const Deadline& deadline);

}  // namespace fluxo

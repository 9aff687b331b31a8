#pragma once

#include "solver/model/assignment.h"
#include "solver/run/deadline.h"

namespace fluxo {

// Whether some commodity has no path wide enough for it alone, which proves that nothing is within
// the limit even where split traffic would be. False if the deadline passes first.
bool has_oversized_commodity(const Assignment& assignment, double limit, const Deadline& deadline);

}  // namespace fluxo

#pragma once

#include "solver/model/assignment.h"
#include "solver/run/deadline.h"

namespace fluxo {

// Whether some commodity has no path wide enough for it alone, which proves that nothing fits even
// where split traffic would. False if the deadline passes first.
bool has_oversized_commodity(const Assignment& assignment, const Deadline& deadline);

}  // namespace fluxo

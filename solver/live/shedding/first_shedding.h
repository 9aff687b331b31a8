#pragma once

#include "solver/model/assignment.h"
#include "solver/run/deadline.h"

// The start of a solve under a policy that sheds.
namespace fluxo {

// Whether a few passes of the relaxation prove that nothing fits.
bool plainly_overloaded(const Assignment& start, Team& team, const Deadline& deadline);

// As shed_to_fit(). It ends the overload whatever the deadline, but takes demands back only while
// there is time. Returns whether enough is left for a search to go on from there.
bool shed_in_time(const Network& network, const Policy& policy, Routing& routing,
                  const Deadline& deadline);

}  // namespace fluxo

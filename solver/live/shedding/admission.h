#pragma once

#include <cstdint>

#include "solver/live/moves/move_limits.h"
#include "solver/live/repair/shedding.h"
#include "solver/run/budget.h"
#include "solver/run/team.h"

namespace fluxo {

struct Admission {
  // It fits, and sheds less than the start or is the start.
  Routing routing;
  // Whether it is proved that not all demands fit.
  bool must_shed = false;
};

struct AdmissionTerms {
  MoveLimits limits;
  double min_gain = 0;
  std::uint64_t seed = 1;
};

// Rearranges a routing that fits, so that it can take back demands that it sheds. It first tries to
// fit them all, and then those of each priority at the expense of the lower ones. It ends with
// exchanges among a few demands at a time, and a tiny network with the least shedding there is.
Admission admit(const Network& network, const Policy& policy, const Routing& start,
                const Claims& claims, const AdmissionTerms& terms, Team& team, Budget& budget);

}  // namespace fluxo

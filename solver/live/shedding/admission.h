#pragma once

#include <cstdint>

#include "solver/live/moves/move_limits.h"
#include "solver/live/repair/shedding.h"
#include "solver/run/budget.h"
#include "solver/run/team.h"

namespace fluxo {

struct Admission {
  // It fits, and sheds less than the start or is the start; but see start_in_use.
  Routing routing;
  // It speaks only of shedding.
  Proof proof;
};

struct AdmissionTerms {
  MoveLimits limits;
  double min_gain = 0;
  std::uint64_t seed = 1;
  // Whether to leave out the relaxation, which suits a routing that sheds only a few demands.
  bool brief = false;
  // If it is not, there are no limits, and the result may shed a hair more of some rank than the
  // start.
  bool start_in_use = true;
};

// Rearranges a routing that fits, so that it can take back demands that it sheds. It first sheds
// by the relaxation. It then tries to fit them all, unless that has no prospect, and then
// those of each priority at the expense of the lower ones. It ends with exchanges among a few
// demands at a time, and a tiny network with the least shedding there is.
Admission admit(const Network& network, const Policy& policy, const Routing& start,
                const Claims& claims, const AdmissionTerms& terms, Team& team, Budget& budget);

}  // namespace fluxo

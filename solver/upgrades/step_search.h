#pragma once

#include "solver/run/budget.h"
#include "solver/run/team.h"
#include "solver/upgrades/market.h"

namespace fluxo {

struct StepSearchTerms {
  std::uint64_t seed = 1;
  bool stop_when_settled = true;
  // No plan is cheaper than this.
  double least_price = 0;
  // By link, about how many steps are likely to be needed.
  std::map<std::string, double> hints;
};

// Seeks the routing whose steps_needed() are cheapest. It takes a step away, and lets the walk for
// survival clear the cases that are then hot. Where that fails, it moves a step to the link whose
// cases weigh most, and so always stays below the best price so far.
//
// `start` is valid for the network, which is under the policy's rules. Under survive, it and the
// result have their failure loads.
Routing search_for_steps(const Network& network, const Policy& policy, const Routing& start,
                         std::span<const Good> goods, const StepSearchTerms& terms, Team& team,
                         Budget budget);

}  // namespace fluxo

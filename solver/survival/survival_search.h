#pragma once

#include <functional>

#include "solver/live/moves/move_limits.h"
#include "solver/model/routing.h"
#include "solver/run/budget.h"
#include "solver/run/team.h"

namespace fluxo {

struct SurvivalTerms {
  MoveLimits limits;
  std::uint64_t seed = 1;
  // Whether to end each stage once it has stopped gaining.
  bool stop_when_settled = true;
  // What is proved already.
  Proof proof;
  // Whether to seek a higher bound than that.
  bool bounds = true;
  // If it is given, the search seeks only the most growth: the intact network may be overloaded,
  // and must stay at this share of the worst utilisation.
  std::optional<double> intact_share;
  // These demands may change only their backups. Sorted.
  std::vector<DemandId> anchored;
  // Called with the best so far, up to ten times a second, on the calling thread.
  std::function<void(const Routing&)> on_progress;
};

struct SurvivalResult {
  // It has its failure loads. It is the start, unless a better one was found.
  Routing routing;
  // The terms' proof, with a bound on the worst utilisation.
  Proof proof;
  // Whether every stage ended by itself.
  bool settled = false;
  // How often each arc was in the way of a lower worst utilisation.
  PerArc<double> blame;
};

// Improves a valid routing in the concerns from survival on, and makes none of the earlier ones
// worse. The network is under the policy's rules, which survive some failures. Unless the policy
// aims at survival, a demand's path changes only to give it a backup.
SurvivalResult search_for_survival(const Network& network, const Policy& policy, Routing start,
                                   const SurvivalTerms& terms, Team& team, Budget budget);

}  // namespace fluxo

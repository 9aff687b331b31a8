#pragma once

#include "solver/model/routing.h"
#include "solver/search/policy_search.h"

namespace fluxo {

struct SplitResult {
  // Never worse than the start.
  Routing routing;
  // Whether it divides some demand in another way than the start.
  bool redivided = false;
  // The share of congestion in the blend that leads to it.
  double congestion_weight = 0;
  // No routing's peak is below this.
  double least_peak = 0;
};

// Decides which demands to split, and in what shares. It proposes shares, lets the ordinary search
// find paths for them, and keeps a proposal if each further path gains more than min_gain. `start`
// is valid, and the demands that it does not carry play no part.
SplitResult search_splits(const Network& network, const Policy& policy, const Routing& start,
                          std::uint64_t seed, Team& team, Budget& budget);

// The same with a search of the start's own problem, which it carries on first. The caller can so
// go on with that if no other shares gain.
SplitResult search_splits(PolicySearch& unchanged, const Policy& policy, const Routing& start,
                          std::uint64_t seed, Team& team, Budget& budget);

}  // namespace fluxo

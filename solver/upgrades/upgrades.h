#pragma once

#include "solver/analysis/situation.h"
#include "solver/upgrades/market.h"

namespace fluxo {

// One link to add, or to give more capacity.
struct Purchase {
  std::string link;
  // Whether it is a candidate, whose own price is part of `price`.
  bool is_new = false;
  double steps = 0;
  double price = 0;
  // Its arcs that get capacity, and the most that any of them has before and after.
  std::vector<ArcId> arcs;
  double old_capacity = 0;
  double capacity = 0;
  // Why: the arc that needs most, under this failure or with none. Its utilisation there is given
  // with the purchase, and with none of its steps.
  ArcId arc{};
  FailureId failure = kNone<FailureId>;
  double utilization = 0;
  double utilization_without = 0;
};

// A failure that cuts demands apart, which no capacity helps. A node's own demands do not count.
struct Severance {
  FailureId failure{};
  std::size_t demands = 0;
  double volume = 0;
};

struct UpgradePlan {
  // The network with the plan, and a routing of it that keeps to the ceilings. It has the
  // candidates that are not bought too, as links that are down.
  Situation after;
  Ceilings ceilings;
  // The dearest first.
  std::vector<Purchase> purchases;
  double price = 0;
  // No plan is cheaper.
  double lower_bound = 0;
  // The most volume first.
  std::vector<Severance> severances;
};

// The cheapest purchases that it finds with which the traffic keeps to the policy's ceilings, or to
// capacity. Of the options' methods it takes the default and the IGP. Throws an InputError for a
// market that does not suit the network, and for a policy that it cannot plan for.
UpgradePlan plan_upgrades(const Network& network, const Policy& policy, const Market& market,
                          const SolveOptions& options);

}  // namespace fluxo

#include "solver/analysis/what_if.h"

#include "solver/model/network_editor.h"
#include "solver/search/repair.h"

namespace fluxo {

WhatIf what_if(Outcome before, const Policy& policy, const Scenario& scenario,
               const SolveOptions& options) {
  const Policy next_policy = updated(policy, scenario.policy);
  const auto [network, touched] = apply_changes(before.network, scenario.changes);
  Routing repaired = before.routing;
  repair(network, next_policy, touched, repaired);
  Solution best = reoptimize(network, next_policy, repaired, options);

  Outcome immediate{network, repaired, repaired.summary(network, next_policy)};
  // That nothing fits holds for any routing; the bound belongs to the search's own.
  if (best.summary.fit == Fit::kDoesNotFit) {
    immediate.summary.fit = Fit::kDoesNotFit;
  }
  Outcome after{network, std::move(best.routing), best.summary};
  for (Outcome* outcome : {&immediate, &after}) {
    outcome->moves =
        RoutingComparison(before.network, before.routing, network, outcome->routing).count_moves();
  }
  return {std::move(before), std::move(immediate), std::move(after)};
}

WhatIf what_if(const Network& network, const Policy& policy, const Scenario& scenario,
               SolveOptions options) {
  updated(policy, scenario.policy);
  apply_changes(network, scenario.changes);
  if (options.seconds) {
    *options.seconds /= 2;
  }
  if (options.iterations) {
    *options.iterations -= *options.iterations / 2;
  }
  Solution first = solve(network, policy, options);
  return what_if({network, std::move(first.routing), first.summary}, policy, scenario, options);
}

}  // namespace fluxo

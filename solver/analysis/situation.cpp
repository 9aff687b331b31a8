#include "solver/analysis/situation.h"

#include "solver/live/reaction.h"
#include "solver/model/network_editor.h"

namespace fluxo {

Situation solved(const Network& network, const Policy& policy, const SolveOptions& options) {
  Solution solution = solve(network, policy, options);
  return {network, policy, std::move(solution.routing), solution.summary};
}

Aftermath immediately_after(const Situation& before, const Scenario& scenario) {
  const Policy policy = updated(before.policy, scenario.policy);
  const auto [network, touched] = apply_changes(before.network, scenario.changes);
  Routing routing = before.routing;
  Reaction reaction = react(network, updated(policy, {.max_moves = 0}), touched, routing);
  const Summary summary = routing.summary(network, policy);
  return {{network, policy, std::move(routing), summary}, std::move(reaction.changed)};
}

}  // namespace fluxo

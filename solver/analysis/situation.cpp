#include "solver/analysis/situation.h"

#include "solver/live/reaction.h"
#include "solver/model/network_editor.h"
#include "solver/model/under_policy.h"

namespace fluxo {

Situation solved(const Network& network, const Policy& policy, const SolveOptions& options) {
  const Policy own = policy_under(options.method, policy);
  const Network ruled = under(own, network);
  Solution solution = solve(ruled, own, options);
  return {ruled, own, std::move(solution.routing), solution.summary};
}

Aftermath immediately_after(const Situation& before, const Scenario& scenario) {
  const Policy policy = updated(before.policy, scenario.policy);
  const auto [edited, touched] = apply_changes(before.network, scenario.changes);
  const Network network = under(policy, edited, touched.demands);
  Routing routing = before.routing;
  Reaction reaction = react(network, updated(policy, {.max_moves = 0}), touched, routing);
  const Summary summary = routing.summary(network, policy);
  return {{network, policy, std::move(routing), summary}, std::move(reaction.changed)};
}

}  // namespace fluxo

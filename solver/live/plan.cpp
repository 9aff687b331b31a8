#include "solver/live/plan.h"

#include "solver/live/relief.h"
#include "solver/live/repair.h"
#include "solver/live/shedding.h"

namespace fluxo {

Plan plan_between(const Routing& from, const Routing& to) {
  Plan plan;
  for (const DemandId id : to.slots()) {
    if (to[id].shed() && !from[id].shed()) {
      plan.shed.push_back(id);
    } else if (to[id].routed() && to[id].arcs != from[id].arcs) {
      plan.moves.push_back({id, to[id].arcs});
    }
  }
  return plan;
}

std::optional<Followed> follow(const Network& network, const Policy& policy, const Plan& plan,
                               const PlanTerms& terms, Routing& routing) {
  if (plan.empty()) {
    return std::nullopt;
  }
  Routing next = routing;
  Followed followed{make_moves(network, plan.moves, next)};
  std::vector<DemandId>& changed = followed.changed;
  if (terms.outdated) {
    // The moves filled arcs to the brim for volumes that have changed since.
    relieve(network, policy, changed, {.held = terms.limits.held}, next);
  }
  if (policy.sheds()) {
    for (const DemandId id : plan.shed) {
      if (next[id].routed()) {
        next.unroute(network, id, RouteState::kShed);
        changed.push_back(id);
      }
    }
    sort_unique(changed);
    const std::vector<DemandId> more =
        shed_to_fit(network, policy, changed, std::nullopt, next).changed;
    changed.insert(changed.end(), more.begin(), more.end());
  }
  sort_unique(changed);
  for (const DemandId id : changed) {
    const bool same_state = next[id].state == routing[id].state;
    followed.readmitted = followed.readmitted || !same_state;
    followed.moves += same_state && next[id].arcs != routing[id].arcs ? 1U : 0U;
  }
  const bool gains =
      followed.readmitted
          ? Claims(network, terms.equals_give_way ? nullptr : &routing).sheds_less(next, routing)
          : better(policy, next.figures(network, policy), routing.figures(network, policy),
                   terms.min_gain);
  if (!gains || !terms.limits.allows(followed.moves)) {
    return std::nullopt;
  }
  routing = std::move(next);
  return followed;
}

}  // namespace fluxo

#include "solver/live/repair/rerouting.h"

#include "solver/live/repair/relief.h"
#include "solver/live/repair/repair.h"
#include "solver/live/repair/shedding.h"
#include "solver/live/rollout/safe_moves.h"
#include "solver/model/constraints.h"

namespace fluxo {

namespace {

// The search for a safe order is greedy, so it may get stuck again with fewer moves.
constexpr int kMostSafeAttempts = 5;

// Returns the demands whose route may have changed, sorted.
std::vector<DemandId> carry_out(const Network& network, const Policy& policy,
                                const Rerouting& rerouting, const ReroutingTerms& terms,
                                Routing& routing) {
  std::vector<DemandId> changed = make_moves(network, rerouting.moves, routing);
  if (terms.outdated) {
    // The moves filled arcs to the brim for volumes that have changed since.
    relieve(network, policy, changed, {.held = terms.limits.held}, routing);
  }
  if (policy.sheds()) {
    for (const DemandId id : rerouting.shed) {
      if (routing[id].routed()) {
        routing.unroute(network, id, RouteState::kShed);
        changed.push_back(id);
      }
    }
    sort_unique(changed);
    const std::vector<DemandId> more = shed_to_fit(network, policy, changed, routing);
    changed.insert(changed.end(), more.begin(), more.end());
  }
  sort_unique(changed);
  return changed;
}

// The same with only the moves that the terms' limits do not bar, or find unsafe.
std::vector<DemandId> carry_out_what_is_safe(const Network& network, const Policy& policy,
                                             Rerouting rerouting, const ReroutingTerms& terms,
                                             Routing& routing) {
  std::erase_if(rerouting.moves, [&](const Move& move) {
    const Route& route = routing[move.demand];
    return !network.demands().contains(move.demand) ||
           move.to.part_count() > paths_allowed(policy, network.demands()[move.demand]) ||
           (route.routed() &&
            terms.limits.bars(move.demand, route.footprint(), move.to.footprint()));
  });
  for (int attempt = 0; attempt < kMostSafeAttempts; ++attempt) {
    Routing next = routing;
    std::vector<DemandId> changed = carry_out(network, policy, rerouting, terms, next);
    const std::vector<DemandId> stuck = terms.limits.safe
                                            ? stuck_demands(network.graph(), routing, next, changed)
                                            : std::vector<DemandId>();
    if (stuck.empty() || Claims(network, &routing).sheds_less(next, routing) ||
        eases_overload(policy, next.figures(network, policy), routing.figures(network, policy))) {
      routing = std::move(next);
      return changed;
    }
    std::erase_if(rerouting.moves,
                  [&](const Move& move) { return std::ranges::binary_search(stuck, move.demand); });
  }
  return {};
}

}  // namespace

Rerouting rerouting_between(const Routing& from, const Routing& to) {
  Rerouting rerouting;
  for (const DemandId id : to.slots()) {
    if (to[id].shed() && !from[id].shed()) {
      rerouting.shed.push_back(id);
    } else if (to[id].routed() && is_move(from, id, to[id].installed)) {
      rerouting.moves.push_back({id, to[id].installed});
    }
  }
  return rerouting;
}

std::vector<DemandId> changed_routes(const Routing& from, const Routing& to) {
  std::vector<DemandId> changed;
  for (const DemandId id : to.slots()) {
    if (to[id].state != from[id].state || to[id].installed != from[id].installed) {
      changed.push_back(id);
    }
  }
  return changed;
}

void take_back_needless_moves(const Network& network, const Routing& old, Routing& routing) {
  const Graph& graph = network.graph();
  for (bool returned = true; returned;) {
    returned = false;
    for (const DemandId id : old.slots()) {
      const auto lacks_room = [&](ArcId arc, double share) {
        const double added = share - routing[id].footprint().share_on(arc);
        return added > 0 && routing.load(arc) + added * old[id].volume > graph.capacity(arc);
      };
      if (old[id].routed() && routing[id].routed() &&
          !old[id].installed.same_paths(routing[id].installed) &&
          !old[id].footprint().any_of(lacks_room)) {
        routing.route(network, id, old[id].installed);
        if (old[id].awaits_reprotection) {
          routing.mark_for_reprotection(id);
        }
        returned = true;
      }
    }
  }
}

std::optional<Followed> follow(const Network& network, const Policy& policy,
                               const Rerouting& rerouting, const ReroutingTerms& terms,
                               Routing& routing) {
  if (rerouting.empty()) {
    return std::nullopt;
  }
  Routing next = routing;
  Followed followed{carry_out_what_is_safe(network, policy, rerouting, terms, next)};
  for (const DemandId id : followed.changed) {
    const bool same_state = next[id].state == routing[id].state;
    followed.readmitted = followed.readmitted || !same_state;
    followed.redivided =
        followed.redivided || !next[id].installed.same_shares(routing[id].installed);
    followed.moves += same_state && is_move(routing, id, next[id].installed) ? 1U : 0U;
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

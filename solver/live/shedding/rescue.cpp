#include "solver/live/shedding/rescue.h"

#include <algorithm>

#include "solver/live/repair/relief.h"
#include "solver/live/repair/rerouting.h"
#include "solver/live/shedding/admission.h"
#include "solver/paths/path_check.h"

namespace fluxo {
namespace {

constexpr std::uint64_t kRescueKicks = 30'000;
// Up to so many demands x arcs, those kicks take no longer than a drain may wait.
constexpr std::size_t kMostCountedRescueSize = 20'000;

// A small network's search ends by its counts alone. So a what-if and the drain itself get the same
// answer, however busy the machine is.
Budget rescue_budget(const Network& network) {
  const bool small = network.demands().size() * network.arcs().size() <= kMostCountedRescueSize;
  return {small ? Deadline() : Deadline().within(1.5 * kRoomSearchSeconds), kRescueKicks};
}

// Leaves out the demands that were not carried before.
Routing carried_before(Routing routing, const Routing& incumbents) {
  for (const DemandId id : routing.shed_demands()) {
    if (!incumbents[id].routed()) {
      routing.clear(id);
    }
  }
  return routing;
}

}  // namespace

std::vector<DemandId> shed_with_rescue(const Network& network, const Policy& policy,
                                       const Repaired& repaired,
                                       std::span<const DemandId> newcomers,
                                       const Routing& repaired_routing, Routing& routing) {
  Routing trial = routing;
  std::vector<DemandId> changed = shed_to_fit(network, policy, newcomers, routing);
  if (changed.empty()) {
    return changed;
  }
  Routing incumbents = repaired_routing;
  std::ranges::for_each(repaired.fresh, [&](DemandId id) { incumbents.clear(id); });
  const auto interrupts = [&](const Routing& result) {
    return carried_before(result, incumbents).tally().shed_demands > 0;
  };
  if (!interrupts(routing) || !small_enough_to_search(network)) {
    return changed;
  }
  const Claims claims(network, &incumbents);
  // No move is forced for a demand that was not carried, and finds no room as things are.
  std::vector<DemandId> left_out = routing.shed_demands();
  std::erase_if(left_out, [&](DemandId id) { return incumbents[id].routed(); });
  std::ranges::for_each(left_out, [&](DemandId id) { trial.clear(id); });
  const MoveLimits limits{.staying = repaired.switched};
  Policy roomy = policy;
  roomy.utilization_ceiling.reset();
  relieve_all(network, roomy, limits, trial);
  shed_to_fit(network, policy, newcomers, trial);
  if (!repaired.drained.empty() && interrupts(trial)) {
    Team alone(1);
    Budget budget = rescue_budget(network);
    const Routing plain = carried_before(routing, incumbents);
    const Routing& start = claims.sheds_less(trial, plain) ? trial : plain;
    trial = admit(network, policy, start, claims, {.limits = limits, .brief = true}, alone, budget)
                .routing;
  }
  take_back_needless_moves(network, repaired_routing, trial);
  for (const DemandId id : left_out) {
    trial.unroute(network, id, RouteState::kShed);
  }
  shed_to_fit(network, policy, {}, trial);
  if (!claims.sheds_less(trial, routing) ||
      !claims.sheds_less(carried_before(trial, incumbents), carried_before(routing, incumbents))) {
    return changed;
  }
  const std::vector<DemandId> more = changed_routes(routing, trial);
  changed.insert(changed.end(), more.begin(), more.end());
  routing = std::move(trial);
  return changed;
}

}  // namespace fluxo

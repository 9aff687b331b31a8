#include "solver/search/repair.h"

#include <algorithm>

#include "solver/paths/path_check.h"
#include "solver/search/construct.h"
#include "solver/search/placer.h"

namespace fluxo {
namespace {

void place(const Network& network, const Policy& policy, std::vector<DemandId> waiting,
           Routing& routing) {
  if (waiting.empty()) {
    return;
  }
  sort_for_placing(network, waiting);
  Placer placer(network, policy, waiting, routing);
  placer.place(waiting);
  // Demands placed early may have taken the room that later ones need.
  placer.reconsider(waiting);
}

// The demands that a change of topology may concern: those on a touched or drained arc, those with
// no path or an empty one.
std::vector<DemandId> concerned_by(const Network& network, const Touched& touched,
                                   const Routing& routing) {
  const Graph& graph = network.graph();
  PerArc<std::uint8_t> suspect(graph.arc_count());
  for (const ArcId arc : touched.arcs) {
    suspect[arc] = 1;
  }
  bool any = routing.unrouted_count() > 0 || !touched.nodes.empty();
  for (const ArcId arc : graph.arcs()) {
    if (!graph.usable(arc) || graph.drains(arc) > 0) {
      suspect[arc] = 1;
    }
    any = any || (suspect[arc] != 0 && routing.route_count(arc) > 0);
  }
  std::vector<DemandId> concerned;
  if (!any) {
    return concerned;
  }
  for (const DemandId id : routing.slots()) {
    const Route& route = routing[id];
    if (route.arcs.empty()
            ? route.state != RouteState::kAbsent
            : std::ranges::any_of(route.arcs, [&](ArcId arc) { return suspect[arc] != 0; })) {
      concerned.push_back(id);
    }
  }
  return concerned;
}

}  // namespace

Repaired repair(const Network& network, const Policy& policy, const Touched& touched,
                Routing& routing) {
  Repaired repaired;
  if (touched.topology()) {
    // An arc's slot may have gone to another arc, so even a path that is kept may read differently.
    repaired.changed = concerned_by(network, touched, routing);
  }
  std::vector<DemandId> concerned;
  std::ranges::set_union(touched.demands, repaired.changed, std::back_inserter(concerned));
  for (const DemandId id : touched.removed_demands) {
    routing.unroute(id);
    repaired.changed.push_back(id);
  }
  PathCheck check(network);
  std::vector<DemandId> waiting;
  for (const DemandId id : concerned) {
    const Route& route = routing[id];
    if (!network.demands().contains(id)) {
      continue;
    }
    if (route.routed() && check.valid(network.demands()[id], route.arcs)) {
      routing.route(network, id, route.arcs);  // at its new volume and costs
      repaired.kept.push_back(id);
    } else {
      routing.unroute(id);
      waiting.push_back(id);
      repaired.changed.push_back(id);
    }
  }
  place(network, policy, std::move(waiting), routing);
  sort_unique(repaired.changed);
  return repaired;
}

std::vector<DemandId> relieve(const Network& network, const Policy& policy,
                              std::span<const DemandId> demands, Routing& routing) {
  std::vector<DemandId> crossing;
  std::ranges::copy_if(demands, std::back_inserter(crossing), [&](DemandId id) {
    return crosses_crowded_arc(network.graph(), policy, routing, id);
  });
  if (crossing.empty()) {
    return {};
  }
  Routing relieved = routing;
  std::vector<DemandId> moved = Placer(network, policy, crossing, relieved).reconsider(crossing);
  if (moved.empty() || !better(policy, relieved.figures(network, policy),
                               routing.figures(network, policy), policy.min_gain)) {
    return {};
  }
  routing = std::move(relieved);
  return moved;
}

Routing carry_over(const Network& old_network, const Routing& old_routing, const Network& network,
                   const Policy& policy) {
  PerArc<ArcId> renamed(old_network.arcs().slot_count(), kNone<ArcId>);
  old_network.arcs().for_each([&](ArcId id, const Arc& arc) {
    renamed[id] = network.arcs().find(arc.name).value_or(kNone<ArcId>);
  });
  Routing routing;
  PathCheck check(network);
  std::vector<DemandId> waiting;
  Path path;
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    const Route& old =
        old_routing[old_network.demands().find(demand.name).value_or(kNone<DemandId>)];
    path.clear();
    std::ranges::transform(old.arcs, std::back_inserter(path),
                           [&](ArcId arc) { return renamed[arc]; });
    if (old.routed() && check.valid(demand, path)) {
      routing.route(network, id, path);
    } else {
      waiting.push_back(id);
    }
  });
  place(network, policy, std::move(waiting), routing);
  return routing;
}

std::vector<DemandId> make_moves(const Network& network, std::span<const Move> moves,
                                 Routing& routing) {
  PathCheck check(network);
  std::vector<DemandId> moved;
  for (const auto& [id, path] : moves) {
    if (routing[id].routed() && routing[id].arcs != path &&
        check.valid(network.demands()[id], path)) {
      routing.route(network, id, path);
      moved.push_back(id);
    }
  }
  return moved;
}

}  // namespace fluxo

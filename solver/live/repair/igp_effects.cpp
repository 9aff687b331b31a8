#include "solver/live/repair/igp_effects.h"

#include <optional>

#include "solver/model/igp/igp_shift.h"

namespace fluxo {
namespace {

// A shift between any two of its nodes may break a list, or allow a shorter one.
bool shifts_along(const IgpShift& shift, const Graph& graph, PathView path, PathView list) {
  for (std::size_t last = 0; last < path.size() && !list.empty(); ++last) {
    const NodeId to = graph.head(path[last]);
    if (std::ranges::any_of(path.first(last + 1),
                            [&](ArcId arc) { return shift.between(graph.tail(arc), to); })) {
      return true;
    }
  }
  return false;
}

bool is_shifted(const IgpShift& shift, const Graph& before, const Route& route) {
  const auto shifts = [&](ArcId segment) {
    return is_node_segment(segment) && shift.between(start_of(segment), end_of(segment));
  };
  if (route.igp_segment != kNone<ArcId>) {
    return shifts(route.igp_segment);
  }
  const Installed& installed = route.installed;
  if (installed.by_igp()) {
    return std::ranges::any_of(installed.segments(), shifts);
  }
  std::size_t part = 0;
  const auto stays = [&](PathView path) {
    return !shifts_along(shift, before, path, installed.segments(part++));
  };
  return !installed.all_paths(stays) || !stays(installed.backup());
}

bool has_same_rules(const Graph& before, const Graph& after) {
  if (before.rules() != after.rules() || before.node_count() != after.node_count()) {
    return false;
  }
  for (const NodeId node : IdRange<NodeId>(after.node_count())) {
    if (before.max_segments(node) != after.max_segments(node)) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::vector<DemandId> reached_by_igp(const Network& network, const Routing& routing) {
  const Graph& graph = network.graph();
  const Graph* before = routing.segment_graph().get();
  if (before == (graph.igp() != nullptr ? &graph : nullptr)) {
    return {};
  }
  std::optional<IgpShift> shift;
  if (before != nullptr && graph.igp() != nullptr && has_same_rules(*before, graph)) {
    shift.emplace(*before, graph);
  }
  std::vector<DemandId> reached;
  for (const DemandId id : !shift || shift->any() ? routing.slots() : IdRange<DemandId>()) {
    const Route& route = routing[id];
    // A shift anywhere may let a list give it what it lacks.
    if (route.state != RouteState::kAbsent &&
        (!shift || is_shifted(*shift, *before, route) || route.lacks_something())) {
      reached.push_back(id);
    }
  }
  return reached;
}

}  // namespace fluxo

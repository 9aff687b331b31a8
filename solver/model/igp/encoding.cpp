#include "solver/model/igp/encoding.h"

#include <algorithm>

#include "solver/model/figures.h"
#include "solver/model/igp/igp.h"
#include "solver/model/igp/spread.h"
#include "solver/model/installed.h"

namespace fluxo {
namespace {

// How many of the path's first arcs are the only shortest path between their ends, up to `end`.
std::size_t sole_prefix(const Graph& graph, PathView path, NodeId end = kNone<NodeId>) {
  const NodeId start = graph.tail(path.front());
  std::size_t length = 0;
  for (NodeId at = start; length < path.size() && at != end; ++length) {
    at = graph.head(path[length]);
    if (graph.igp()->toward(at).sole_last_arc(start) != path[length]) {
      break;
    }
  }
  return length;
}

// Whether all the IGP's paths between the two ends pass the node.
bool always_passes(const Graph& graph, NodeId from, NodeId via, NodeId to) {
  const IgpTree& tree = graph.igp()->toward(to);
  if (tree.distance(via) >= tree.distance(from) ||
      graph.igp()->toward(via).distance(from) + tree.distance(via) >
          tree.distance(from) * kFitRatio) {
    return false;
  }
  thread_local Spread spread;
  const ArcId direct = node_segment(from, to);
  double passing = 0;
  spread.of(graph, {&direct, 1}).for_each([&](ArcId arc, double share) {
    passing += graph.head(arc) == via ? share : 0;
  });
  return passing > 1 - kShareRounding;
}

}  // namespace

// Any stretch of an only shortest path is one too, so taking the longest prefix each time is best.
void encode(const Graph& graph, PathView path, Path& list) {
  list.clear();
  while (!path.empty()) {
    const std::size_t length = sole_prefix(graph, path);
    list.push_back(length > 0 ? node_segment(graph.tail(path.front()), graph.head(path[length - 1]))
                              : path.front());
    path = path.subspan(std::max<std::size_t>(length, 1));
  }
}

bool forces(const Graph& graph, PathView list, PathView path) {
  for (const ArcId segment : list) {
    if (path.empty()) {
      return false;
    }
    const bool by_igp = is_node_segment(segment);
    const std::size_t length = by_igp ? sole_prefix(graph, path, end_of(segment)) : 1;
    if (length == 0 ||
        segment != (by_igp ? node_segment(graph.tail(path.front()), graph.head(path[length - 1]))
                           : path.front())) {
      return false;
    }
    path = path.subspan(length);
  }
  return path.empty();
}

void drop_needless_waypoints(const Graph& graph, Path& list) {
  for (std::size_t at = list.size(); at > 1; --at) {
    ArcId& first = list[at - 2];
    const ArcId second = list[at - 1];
    if (is_node_segment(first) && is_node_segment(second) &&
        always_passes(graph, start_of(first), end_of(first), end_of(second))) {
      first = node_segment(start_of(first), end_of(second));
      list.erase(list.begin() + static_cast<std::ptrdiff_t>(at - 1));
    }
  }
}

bool node_segment_forces(const Graph& graph, ArcId arc) {
  return sole_prefix(graph, {&arc, 1}) == 1;
}

bool router_takes(const Graph& graph, NodeId source, PathView list) {
  return list.size() <= graph.max_segments(source) &&
         (!graph.rules().node_segments_only || std::ranges::all_of(list, is_node_segment));
}

bool router_can_force(const Graph& graph, PathView path) {
  if (path.empty()) {
    return true;
  }
  const bool nodes_only = graph.rules().node_segments_only;
  std::size_t left = graph.max_segments(graph.tail(path.front()));
  for (; left > 0 && (nodes_only ? !path.empty() : path.size() > left); --left) {
    const std::size_t length = sole_prefix(graph, path);
    if (length == 0 && nodes_only) {
      return false;
    }
    path = path.subspan(std::max<std::size_t>(length, 1));
  }
  return path.size() <= left;
}

bool is_list(const Graph& graph, PathView list, NodeId source, NodeId target) {
  NodeId at = source;
  for (const ArcId segment : list) {
    if (!is_node_segment(segment)) {
      if (!graph.usable(segment) || graph.tail(segment) != at) {
        return false;
      }
      at = graph.head(segment);
      continue;
    }
    const NodeId end = end_of(segment);
    if (segment != node_segment(at, end) || index(end) >= graph.node_count() || end == at ||
        !graph.igp()->toward(end).reaches(at)) {
      return false;
    }
    at = end;
  }
  return at == target;
}

}  // namespace fluxo

#include "solver/model/igp/igp.h"

#include <algorithm>

#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo {
namespace {

// An arc as the IGP sees it. Its metric is infinite if it is not usable.
struct IgpArc {
  NodeId tail{};
  NodeId head{};
  double metric = kInfinity;

  bool operator==(const IgpArc&) const = default;
};

IgpArc igp_arc(const Graph& graph, const PerArc<double>& metrics, ArcId arc) {
  return graph.usable(arc) ? IgpArc{graph.tail(arc), graph.head(arc), metrics[arc]} : IgpArc();
}

// Whether the arc is on a shortest path, or would make one.
bool matters_to(const IgpTree& tree, const IgpArc& arc) {
  const double through = tree.distance(arc.head) + arc.metric;
  return through < kInfinity && through <= tree.distance(arc.tail) * (1 + kEqualMetrics);
}

}  // namespace

IgpTree::IgpTree(const Graph& graph, const PerArc<double>& metrics, NodeId target, NodeHeap& heap)
    : entries_(graph.node_count()) {
  order_.reserve(entries_.size());
  next_.reserve(entries_.size() * 3 / 2);
  entries_[target].distance = 0;
  heap.push(target, 0);
  while (!heap.empty()) {
    const NodeId node = heap.pop();
    settle(graph, metrics, node);
    const double here = entries_[node].distance;
    for (const auto [tail, arc] : graph.in(node)) {
      if (const double distance = here + metrics[arc]; distance < entries_[tail].distance) {
        entries_[tail].distance = distance;
        heap.push(tail, distance);
      }
    }
  }
}

// Only nodes that are settled already can be next, so rounding never makes a loop.
void IgpTree::settle(const Graph& graph, const PerArc<double>& metrics, NodeId node) {
  Entry& entry = entries_[node];
  entry.first = static_cast<std::uint32_t>(next_.size());
  const double longest = entry.distance * (1 + kEqualMetrics);
  for (const Graph::Neighbour& step : graph.out(node)) {
    const Entry& ahead = entries_[step.node];
    if (ahead.distance + metrics[step.arc] <= longest && ahead.place != kUnplaced) {
      next_.push_back(step);
    }
  }
  entry.count = static_cast<std::uint32_t>(next_.size()) - entry.first;
  if (entry.count == 1) {
    const auto [head, arc] = next_.back();
    entry.sole_last_arc = head == order_.front() ? arc : entries_[head].sole_last_arc;
  }
  entry.place = static_cast<std::uint32_t>(order_.size());
  order_.push_back(node);
}

Igp::Igp(const Graph& graph, const Graph* earlier)
    : metrics_(graph.arc_count()), trees_(graph.node_count()) {
  if (graph.node_count() > kMostIgpNodes) {
    throw InputError(
        fmt::format("the IGP and segments work on up to {} nodes, and the network has {}",
                    kMostIgpNodes, graph.node_count()),
        InputError::Kind::kOverLimit);
  }
  graph.arc_elements().for_each([&](ArcId id, const Arc& arc) { metrics_[id] = arc.metric(); });
  const Igp* old =
      earlier != nullptr && earlier->node_count() == graph.node_count() ? earlier->igp() : nullptr;
  std::vector<IgpArc> edits;
  if (old != nullptr) {
    for (const ArcId arc : IdRange<ArcId>(std::max(graph.arc_count(), earlier->arc_count()))) {
      const IgpArc before = igp_arc(*earlier, old->metrics_, arc);
      if (const IgpArc after = igp_arc(graph, metrics_, arc); after != before) {
        edits.insert(edits.end(), {before, after});
      }
    }
  }
  NodeHeap heap(graph.node_count());
  for (const NodeId target : trees_.ids()) {
    const auto matters = [&](const IgpArc& arc) { return matters_to(old->toward(target), arc); };
    if (old != nullptr && std::ranges::none_of(edits, matters)) {
      trees_[target] = old->trees_[target];
    } else {
      trees_[target] = std::make_shared<const IgpTree>(graph, metrics_, target, heap);
      ++new_trees_;
    }
  }
}

}  // namespace fluxo

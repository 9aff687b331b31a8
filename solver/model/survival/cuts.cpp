#include "solver/model/survival/cuts.h"

#include "solver/model/survival/single_failures.h"

namespace fluxo {
namespace {

enum class Heading : std::uint8_t { kOut, kIn };

PerNode<bool> reached_despite(const Graph& graph, FailureId failure, NodeId start,
                              Heading heading) {
  PerNode<bool> reached(graph.node_count());
  reached[start] = true;
  for (std::vector<NodeId> waiting{start}; !waiting.empty();) {
    const NodeId node = waiting.back();
    waiting.pop_back();
    for (const auto [next, arc] : heading == Heading::kOut ? graph.out(node) : graph.in(node)) {
      if (!reached[next] && !graph.failures()->hits(failure, arc)) {
        reached[next] = true;
        waiting.push_back(next);
      }
    }
  }
  return reached;
}

NodeId hub_despite(const Graph& graph, FailureId failure) {
  NodeId hub{};
  std::size_t most = 0;
  for (const NodeId node : IdRange<NodeId>(graph.node_count())) {
    if (graph.out(node).size() > most && !graph.failures()->is_of(failure, node)) {
      most = graph.out(node).size();
      hub = node;
    }
  }
  return hub;
}

}  // namespace

bool Cuts::separates(const Graph& graph, FailureId failure, NodeId source, NodeId target) const {
  if (graph.failures()->is_of(failure, source) || graph.failures()->is_of(failure, target)) {
    return true;
  }
  Sides& sides = sides_[index(failure)];
  std::call_once(sides.known, [&] {
    const NodeId hub = hub_despite(graph, failure);
    sides.from_hub = reached_despite(graph, failure, hub, Heading::kOut);
    sides.to_hub = reached_despite(graph, failure, hub, Heading::kIn);
  });
  if (sides.to_hub[source] && sides.from_hub[target]) {
    return false;
  }
  // A way between the two would extend the one that either has with the hub.
  if ((sides.from_hub[source] && !sides.from_hub[target]) ||
      (sides.to_hub[target] && !sides.to_hub[source])) {
    return true;
  }
  return !reached_despite(graph, failure, source, Heading::kOut)[target];
}

}  // namespace fluxo

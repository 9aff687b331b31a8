#include "solver/paths/drain_rule.h"

#include <algorithm>

#include "solver/model/node_heap.h"

namespace fluxo {
namespace {

constexpr std::uint32_t kUnreachable = std::uint32_t{1} << 30U;

void count_fewest_drains(const Graph& graph, NodeId target, std::span<std::uint32_t> fewest) {
  std::ranges::fill(fewest, kUnreachable);
  fewest[index(target)] = 0;
  NodeHeap heap(graph.node_count());
  heap.push(target, 0);
  while (!heap.empty()) {
    const NodeId node = heap.pop();
    for (const auto [tail, arc] : graph.in(node)) {
      const std::uint32_t count = fewest[index(node)] + graph.drains(arc);
      if (count < fewest[index(tail)]) {
        fewest[index(tail)] = count;
        heap.push(tail, count);
      }
    }
  }
}

}  // namespace

bool DrainRule::Filter::permits(PathView path) const {
  return fewest_ == nullptr || std::ranges::all_of(path, [&](ArcId arc) {
           return permits(graph_->tail(arc), arc, graph_->head(arc));
         });
}

DrainRule::Filter DrainRule::toward(NodeId target) {
  Filter filter;
  filter.graph_ = graph_;
  if (graph_->has_drains()) {
    if (fewest_.find(target) == nullptr) {
      count_fewest_drains(*graph_, target, {fewest_.add(target), graph_->node_count()});
    }
    filter.fewest_ = fewest_.find(target);
  }
  return filter;
}

}  // namespace fluxo

#pragma once

#include "solver/model/graph.h"
#include "solver/model/node_heap.h"
#include "solver/paths/drain_rule.h"

namespace fluxo {

// The shortest paths from every node to one target, within the drain rule. A workspace: it borrows
// the graph, and each grow() replaces the last tree.
class Tree {
 public:
  // Each reached node's first arc, after that of the node it leads to.
  using Shape = std::vector<ArcId>;

  enum class Drains : std::uint8_t { kHeeded, kIgnored };

  explicit Tree(const Graph& graph, Drains drains = Drains::kHeeded);

  // Weights must not be negative. An infinite weight bars its arc.
  void grow(NodeId target, const PerArc<double>& weights);

  // The same, but faster if `shape` holds a tree to this target under like weights. It is left
  // holding the new tree. An empty shape will do; no weight may be infinite.
  void regrow(NodeId target, const PerArc<double>& weights, Shape& shape);

  const Graph& graph() const { return *graph_; }
  NodeId target() const { return target_; }
  const DrainRule::Filter& filter() const { return filter_; }

  bool reaches(NodeId node) const { return distance_[node] < kInfinity; }
  double distance(NodeId node) const { return distance_[node]; }
  // The first step from `node`, which must reach the target and not be it.
  Graph::Neighbour next(NodeId node) const { return next_[node]; }

  const Shape& shape() const { return shape_; }

  void append_path(NodeId source, Path& path) const {
    for (NodeId at = source; at != target_; at = next_[at].node) {
      path.push_back(next_[at].arc);
    }
  }

 private:
  void start(NodeId target);
  void relax_into(NodeId node, const PerArc<double>& weights);
  void reorder(const Shape& old);

  const Graph* graph_;
  Drains drains_;
  DrainRule drain_rule_;
  DrainRule::Filter filter_;
  NodeId target_{};
  PerNode<double> distance_;
  PerNode<Graph::Neighbour> next_;
  NodeHeap heap_;
  Shape shape_;
  std::vector<NodeId> nodes_;
  PerNode<std::uint8_t> placed_;
};

inline double length(PathView path, const PerArc<double>& weights) {
  double total = 0;
  for (const ArcId arc : path) {
    total += weights[arc];
  }
  return total;
}

}  // namespace fluxo

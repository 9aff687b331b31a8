#pragma once

#include <memory>

#include "solver/model/graph.h"
#include "solver/model/node_heap.h"

namespace fluxo {

// Paths whose metrics differ by less than this share are equal, so that 0.1 + 0.2 ties with 0.3.
inline constexpr double kEqualMetrics = 1e-12;

// How the IGP forwards to one target: on all shortest paths by its metric, split evenly over the
// next arcs at each node. It knows nothing of drains, tags or load.
class IgpTree {
 public:
  // The heap is empty, and is left so.
  IgpTree(const Graph& graph, const PerArc<double>& metrics, NodeId target, NodeHeap& heap);

  bool reaches(NodeId node) const { return entries_[node].distance < kInfinity; }
  double distance(NodeId node) const { return entries_[node].distance; }
  // Empty for the target, and for a node that does not reach it.
  std::span<const Graph::Neighbour> next(NodeId node) const {
    return {next_.data() + entries_[node].first, entries_[node].count};
  }
  // The nodes that reach the target, each after those that it leads to. The target comes first.
  std::span<const NodeId> order() const { return order_; }
  std::uint32_t place_in_order(NodeId node) const { return entries_[node].place; }
  // The last arc of the node's shortest path, if it has only one. Otherwise none.
  ArcId sole_last_arc(NodeId node) const { return entries_[node].sole_last_arc; }

 private:
  static constexpr std::uint32_t kUnplaced = ~std::uint32_t{0};

  struct Entry {
    double distance = kInfinity;
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    std::uint32_t place = kUnplaced;
    ArcId sole_last_arc = kNone<ArcId>;
  };

  void settle(const Graph& graph, const PerArc<double>& metrics, NodeId node);

  PerNode<Entry> entries_;
  std::vector<NodeId> order_;
  std::vector<Graph::Neighbour> next_;
};

// The IGP's trees to all nodes. It never changes.
class Igp {
 public:
  // It shares the trees of `earlier`, which may be null, that are the same. Throws an InputError if
  // the graph has too many nodes.
  Igp(const Graph& graph, const Graph* earlier);

  const IgpTree& toward(NodeId target) const { return *trees_[target]; }
  double metric(ArcId arc) const { return metrics_[arc]; }
  // How many trees it does not share with the earlier one.
  std::size_t new_trees() const { return new_trees_; }

 private:
  PerArc<double> metrics_;
  PerNode<std::shared_ptr<const IgpTree>> trees_;
  std::size_t new_trees_ = 0;
};

}  // namespace fluxo

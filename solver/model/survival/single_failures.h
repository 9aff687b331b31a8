#pragma once

#include <string>
#include <vector>

#include "solver/model/graph.h"

namespace fluxo {

// The search keeps each arc's load under each failure.
inline constexpr std::size_t kMostFailureArcPairs = 50'000'000;

// The failures that a routing is to survive, one at a time. It never changes. Two graphs that have
// equal ones share the object, and a route then loads the same arcs under each failure in both.
class SingleFailures {
 public:
  struct One {
    FailureKind kind = FailureKind::kLink;
    std::string name;
    // What stops working. A node takes all its arcs along.
    ArcSet arcs;

    bool operator==(const One&) const = default;
  };

  // Lists those that are down already too. Throws an InputError if there are too many.
  SingleFailures(const Graph& graph, FailureKinds kinds);

  std::size_t size() const { return all_.size(); }
  IdRange<FailureId> ids() const { return all_.ids(); }
  const One& operator[](FailureId id) const { return all_[id]; }

  // Those that hit the arc, rising.
  std::span<const FailureId> of(ArcId arc) const { return of_[arc]; }
  bool hits(FailureId id, ArcId arc) const {
    return std::ranges::find(of_[arc], id) != of_[arc].end();
  }
  bool hits(FailureId id, ArcSpan arcs) const {
    return std::ranges::any_of(arcs, [&](ArcId arc) { return hits(id, arc); });
  }
  // Writes those that hit any of the arcs, rising.
  void along(ArcSpan arcs, std::vector<FailureId>& found) const;
  // Whether it is the failure of this node.
  bool is_of(FailureId id, NodeId node) const { return !of_node_.empty() && of_node_[node] == id; }

  bool operator==(const SingleFailures&) const = default;

 private:
  struct IgpArc {
    NodeId tail{};
    NodeId head{};
    double metric = 0;

    bool operator==(const IgpArc&) const = default;
  };

  void add_nodes(const Graph& graph);

  IdVector<FailureId, One> all_;
  PerArc<std::vector<FailureId>> of_;
  PerNode<FailureId> of_node_;
  // Empty unless the graph steers, where the IGP's reaction hangs on all usable arcs.
  PerArc<IgpArc> igp_;
};

}  // namespace fluxo

#pragma once

#include <unordered_map>

#include "solver/model/graph.h"
#include "solver/model/node_heap.h"

namespace fluxo {

// Works out what a segment list loads once the IGP has gone round a failure. It searches only near
// the list, so it needs none of the IGP's trees for that failure. A workspace: it borrows the
// graph, and remembers the segments that it has followed.
class IgpAround {
 public:
  explicit IgpAround(const Graph& graph)
      : graph_(&graph), labels_(graph.node_count()), heap_(graph.node_count()) {}

  // A list that has become impossible gives way to the IGP's own route. Empty if its ends are cut
  // apart. Valid until the next call.
  Footprint of(PathView list, FailureId failure);

 private:
  struct Label {
    double distance = kInfinity;
    double share = 0;
    // In settled_, from 1.
    std::uint32_t place = 0;
    // How many of its arcs are on a shortest path to the target.
    std::uint32_t next = 0;
  };
  struct Share {
    ArcId arc{};
    double share = 0;
  };

  bool possible(ArcId segment, FailureId failure) const;
  void add(ArcId arc, double share);
  std::span<const Share> follow(ArcId segment, FailureId failure);
  void settle_nodes(NodeId source, NodeId target, FailureId failure);
  void spread(NodeId target, FailureId failure);

  const Graph* graph_;
  PerNode<Label> labels_;
  NodeHeap heap_;
  std::vector<NodeId> seen_;
  std::vector<NodeId> settled_;
  // Where in known_ a segment's shares under a failure begin and end.
  std::unordered_map<std::uint64_t, std::pair<std::uint32_t, std::uint32_t>> places_;
  std::vector<Share> known_;
  ArcList arcs_;
  std::vector<double> shares_;
};

}  // namespace fluxo

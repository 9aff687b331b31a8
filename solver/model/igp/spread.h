#pragma once

#include "solver/model/footprint.h"
#include "solver/model/graph.h"

namespace fluxo {

// Works out what a way loads. A way is what a search gives a commodity: a path, or a segment list
// if the graph steers. A workspace.
class Spread {
 public:
  // Valid until the next call, and no longer than the way. The arcs of one segment come each after
  // those that lead to it.
  Footprint of(const Graph& graph, PathView way) {
    return graph.steers() ? trace(graph, way) : way;
  }

 private:
  // Traffic that has come to a node, and has yet to go on.
  struct Arrival {
    std::uint32_t place = 0;
    NodeId node{};
    double share = 0;
  };

  Footprint trace(const Graph& graph, PathView list);
  void follow_igp(const Graph& graph, ArcId segment);
  void add(ArcId arc, double share);

  ArcList arcs_;
  std::vector<double> shares_;
  bool whole_ = true;
  // How many of arcs_ belong to earlier segments, and where each of those lies.
  std::size_t earlier_ = 0;
  PerArc<std::uint32_t> positions_;
  // By rising place in the tree's order.
  std::vector<Arrival> arrivals_;
};

Footprint trace_on_this_thread(const Graph& graph, PathView list);

// The same with no workspace at hand. Valid until this thread's next call.
inline Footprint footprint_of(const Graph& graph, PathView way) {
  return graph.steers() ? trace_on_this_thread(graph, way) : way;
}

}  // namespace fluxo

#pragma once

#include "solver/search/response/best_response.h"

namespace fluxo {

// Best responses for commodities that are added one after another, so that loads only rise. Where
// full arcs make the searches for a target wander, it draws them a guide that knows of those arcs.
// Such a guide may hide a gap that only a smaller commodity fits, so one that ends up on a crowded
// arc deserves a second look. A workspace: it borrows the graph.
class RisingResponse {
 public:
  RisingResponse(const Graph& graph, const Goal& goal)
      : response_(graph, goal), guides_(graph.node_count()), targets_(graph.node_count()) {}

  // Writes a cheap path for a commodity that the loads do not include. False if it has none.
  bool find(const Commodity& commodity, const PerArc<double>& loads, Path& path);

 private:
  struct Target {
    // The least volume that its guide serves.
    double volume = kInfinity;
    // The nodes visited in vain since the guide was drawn.
    std::size_t waste = 0;
  };

  const float* guide_for(const Commodity& commodity, const PerArc<double>& loads);

  BestResponse response_;
  NodeTables<float> guides_;
  PerNode<Target> targets_;
};

}  // namespace fluxo

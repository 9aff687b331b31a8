#pragma once

#include "solver/model/graph.h"
#include "solver/paths/node_tables.h"

namespace fluxo {

// A path may cross drained elements only if no path to its target crosses fewer. The paths that
// keep to this rule are exactly those made of the arcs that a Filter permits.
class DrainRule {
 public:
  class Filter {
   public:
    bool permits(NodeId tail, ArcId arc, NodeId head) const {
      return fewest_ == nullptr ||
             fewest_[index(tail)] == fewest_[index(head)] + graph_->drains(arc);
    }
    bool permits(PathView path) const;
    // How many drained elements each permitted path from the node meets.
    std::uint32_t fewest_from(NodeId node) const {
      return fewest_ == nullptr ? 0 : fewest_[index(node)];
    }

   private:
    friend class DrainRule;
    const Graph* graph_ = nullptr;
    // Per node, the fewest drained elements on a path to the target. Null if nothing is drained.
    const std::uint32_t* fewest_ = nullptr;
  };

  // Borrows the graph.
  explicit DrainRule(const Graph& graph) : graph_(&graph), fewest_(graph.node_count()) {}

  // Valid until the next call.
  Filter toward(NodeId target);

 private:
  const Graph* graph_;
  NodeTables<std::uint32_t> fewest_;
};

}  // namespace fluxo

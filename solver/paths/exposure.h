#pragma once

#include <cstdint>

#include "solver/model/arc_groups.h"
#include "solver/model/problem.h"

namespace fluxo {

// Tells which arcs could fail together with a primary path. A workspace: it borrows the graph.
class Exposure {
 public:
  explicit Exposure(const Graph& graph)
      : graph_(&graph),
        links_(ArcGroups::links(graph.arc_elements())),
        risk_groups_(ArcGroups::risk_groups(graph.arc_elements())),
        arcs_(graph.arc_count()),
        nodes_(graph.node_count()) {}

  // `primary` is some or all of the arcs of a protected commodity's path.
  void mark(const Commodity& commodity, PathView primary) {
    const Protection protection = commodity.constraints->protection;
    ++mark_;
    for (const ArcId arc : primary) {
      mark_groups(links_, arc);
      if (protection == Protection::kRiskGroup || protection == Protection::kAll) {
        mark_groups(risk_groups_, arc);
      }
      if (protection == Protection::kNode || protection == Protection::kAll) {
        nodes_[graph_->tail(arc)] = nodes_[graph_->head(arc)] = mark_;
      }
    }
    nodes_[commodity.source] = nodes_[commodity.target] = 0;
  }

  // Whether a backup for the marked arcs must keep off this one.
  bool exposed(ArcId arc) const {
    return arcs_[arc] == mark_ || nodes_[graph_->head(arc)] == mark_;
  }

 private:
  void mark_groups(const ArcGroups& all, ArcId arc) {
    for (const std::uint32_t group : all.of[arc]) {
      for (const ArcId member : all.groups[group].arcs) {
        arcs_[member] = mark_;
      }
    }
  }

  const Graph* graph_;
  ArcGroups links_;
  ArcGroups risk_groups_;
  PerArc<std::uint64_t> arcs_;
  PerNode<std::uint64_t> nodes_;
  std::uint64_t mark_ = 0;
};

}  // namespace fluxo

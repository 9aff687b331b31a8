#include "solver/model/survival/single_failures.h"

#include <fmt/core.h>

#include "solver/model/arc_groups.h"
#include "solver/model/change.h"
#include "solver/model/input_error.h"

namespace fluxo {

SingleFailures::SingleFailures(const Graph& graph, FailureKinds kinds) : of_(graph.arc_count()) {
  const Arcs& arcs = graph.arc_elements();
  const auto add_groups = [&](FailureKind kind, ArcGroups groups) {
    for (ArcGroups::Group& group : groups.groups) {
      sort_unique(group.arcs);
      all_.push_back({kind, std::move(group.name), std::move(group.arcs)});
    }
  };
  if (kinds.has(FailureKind::kLink)) {
    add_groups(FailureKind::kLink, ArcGroups::links(arcs));
  }
  if (kinds.has(FailureKind::kNode)) {
    add_nodes(graph);
  }
  if (kinds.has(FailureKind::kRiskGroup)) {
    add_groups(FailureKind::kRiskGroup, ArcGroups::risk_groups(arcs));
  }
  if (size() * graph.arc_count() > kMostFailureArcPairs) {
    throw InputError(
        fmt::format("survive works on up to {} pairs of a failure and an arc, and the network has "
                    "{} failures and {} arcs",
                    kMostFailureArcPairs, size(), graph.arc_count()),
        InputError::Kind::kOverLimit);
  }
  for (const FailureId id : ids()) {
    for (const ArcId arc : all_[id].arcs) {
      of_[arc].push_back(id);
    }
  }
  for (const ArcId arc : graph.steers() ? graph.arcs() : IdRange<ArcId>()) {
    igp_.push_back(graph.usable(arc) ? IgpArc{graph.tail(arc), graph.head(arc), arcs[arc].metric()}
                                     : IgpArc());
  }
}

void SingleFailures::add_nodes(const Graph& graph) {
  of_node_.resize(graph.node_count(), kNone<FailureId>);
  graph.node_elements().for_each([&](NodeId id, const Node& node) {
    of_node_[id] = all_.next_id();
    all_.push_back({FailureKind::kNode, node.name});
  });
  graph.arc_elements().for_each([&](ArcId id, const Arc& arc) {
    if (arc.source != arc.target) {
      all_[of_node_[arc.source]].arcs.push_back(id);
      all_[of_node_[arc.target]].arcs.push_back(id);
    }
  });
}

void SingleFailures::along(ArcSpan arcs, std::vector<FailureId>& found) const {
  found.clear();
  for (const ArcId arc : arcs) {
    found.insert(found.end(), of_[arc].begin(), of_[arc].end());
  }
  sort_unique(found);
}

}  // namespace fluxo

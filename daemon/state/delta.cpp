#include "daemon/state/delta.h"

#include <algorithm>

#include "solver/model/igp/igp.h"

namespace fluxo {
namespace {

// Of the IGP's trees that only the earlier state has. A node of a tree is smaller than an element.
std::size_t igp_weight(const State& before, const State& after) {
  constexpr std::size_t kTreeNodesPerElement = 4;
  const Igp* old = before.network.graph().igp();
  const Igp* igp = after.network.graph().igp();
  if (old == nullptr || old == igp) {
    return 0;
  }
  const std::size_t nodes = before.network.graph().node_count();
  return (igp != nullptr ? igp->new_trees() : nodes) * nodes / kTreeNodesPerElement;
}

}  // namespace

Delta delta_between(const State& before, const State& after, const Difference& difference) {
  const RoutingComparison comparison(before.network, before.routing, after.network, after.routing);
  Transition transition = difference.replaced ? transition_of(comparison)
                                              : transition_of(comparison, difference.routes);
  // A changed arc keeps a copy of the block of arcs around it.
  constexpr std::size_t kWeightPerArc = 128;
  const std::size_t all_arcs = transition.arcs.size();
  const std::size_t arcs = difference.replaced ? all_arcs : difference.touched.arcs.size();
  std::size_t paths = 0;
  for (const Transition::Entry& entry : transition.entries) {
    paths += entry.route.installed.part_count();
  }
  const std::size_t weight =
      paths + transition.removed.size() + std::min(kWeightPerArc * arcs, 4 * all_arcs);
  constexpr std::size_t kWeightPerDemand = 64;
  const std::size_t all_demands = before.network.demands().size();
  const std::size_t demands = difference.replaced
                                  ? all_demands
                                  : difference.touched.demands.size() + difference.routes.size();
  return {.previous_lineage = before.lineage,
          .lineage = after.lineage,
          .revision = after.revision,
          .version = after.version,
          .summary = after.summary,
          .transition = std::move(transition),
          .weight = weight,
          .state_weight = all_arcs + igp_weight(before, after) +
                          std::min(kWeightPerDemand * demands, all_demands)};
}

}  // namespace fluxo

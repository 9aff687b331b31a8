#include "daemon/state/delta.h"

#include <algorithm>

namespace fluxo {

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
          .state_weight = all_arcs + std::min(kWeightPerDemand * demands, all_demands)};
}

}  // namespace fluxo

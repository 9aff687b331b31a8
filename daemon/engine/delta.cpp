#include "daemon/engine/delta.h"

#include <algorithm>

namespace fluxo {
namespace {

void compare_slot(const State& before, const State& after, DemandId slot, Delta& delta) {
  const Demands& old_demands = before.network.demands();
  const Demands& demands = after.network.demands();
  const auto still_there = [&](const std::string& name) {
    return (demands.contains(slot) && demands[slot].name == name) || demands.find(name);
  };
  if (old_demands.contains(slot) && !still_there(old_demands[slot].name)) {
    delta.removed.push_back(old_demands[slot].name);
  }
  const RoutingComparison comparison(before.network, before.routing, after.network, after.routing);
  if (demands.contains(slot) && comparison.differs(slot)) {
    delta.entries.push_back(
        {demands[slot].name, after.routing[slot].state, after.routing[slot].arcs});
    delta.moves += comparison.moved(slot) ? 1U : 0U;
  }
}

}  // namespace

Delta delta_between(const State& before, const State& after, const Difference& difference) {
  Delta delta{.previous_lineage = before.lineage,
              .lineage = after.lineage,
              .revision = after.revision,
              .version = after.version,
              .summary = after.summary,
              .arcs = after.network.arcs()};
  if (difference.replaced) {
    const std::size_t slots =
        std::max(before.network.demands().slot_count(), after.network.demands().slot_count());
    for (const DemandId slot : IdRange<DemandId>(slots)) {
      compare_slot(before, after, slot, delta);
    }
  } else {
    for (const DemandId slot : difference.routes) {
      compare_slot(before, after, slot, delta);
    }
  }
  // A changed arc keeps a copy of the block of arcs around it.
  constexpr std::size_t kWeightPerArc = 128;
  const std::size_t arcs = difference.replaced ? delta.arcs.size() : difference.touched.arcs.size();
  delta.weight = delta.entries.size() + delta.removed.size() +
                 std::min(kWeightPerArc * arcs, 4 * delta.arcs.size());
  return delta;
}

}  // namespace fluxo

#include "daemon/state/delta.h"

#include <algorithm>
#include <tuple>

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

// A standby reads its own copy of what the leader's states share.
template <class Value>
bool same_value(const std::shared_ptr<const Value>& a, const std::shared_ptr<const Value>& b) {
  return a == b || (a && b && *a == *b);
}

// A vacant slot is the same only as another.
bool same_but_for_volume(const Demands& before, const Demands& after, DemandId id) {
  if (!before.contains(id) || !after.contains(id)) {
    return before.contains(id) == after.contains(id);
  }
  const auto plain_fields = [](const Demand& demand) {
    return std::tie(demand.name, demand.source, demand.target, demand.priority, demand.max_paths,
                    demand.color);
  };
  const Demand& old = before[id];
  const Demand& now = after[id];
  return plain_fields(old) == plain_fields(now) && same_value(old.arc_costs, now.arc_costs) &&
         same_value(old.constraints, now.constraints);
}

// Whether one of these slots has gone from one element to another.
template <class Id, class Element>
bool reuses_a_slot(const Table<Id, Element>& before, const Table<Id, Element>& after,
                   const std::vector<Id>& slots) {
  return std::ranges::any_of(slots, [&](Id id) {
    return before.contains(id) && after.contains(id) && before[id].name != after[id].name;
  });
}

bool changes_demands(const Network& before, const Network& after, const Touched& touched) {
  // Demands refer to nodes and arcs by slot, so the same numbers may now mean something else.
  if (reuses_a_slot(before.nodes(), after.nodes(), touched.nodes) ||
      reuses_a_slot(before.arcs(), after.arcs(), touched.arcs)) {
    return !touched.demands.empty();
  }
  return !std::ranges::all_of(touched.demands, [&](DemandId id) {
    return same_but_for_volume(before.demands(), after.demands(), id);
  });
}

template <class Id, class Element>
std::vector<Id> differing_slots(const Table<Id, Element>& before, const Table<Id, Element>& after) {
  std::vector<Id> slots;
  for (const Id id : IdRange<Id>(std::max(before.slot_count(), after.slot_count()))) {
    if (before.contains(id) != after.contains(id) ||
        (before.contains(id) && before[id] != after[id])) {
      slots.push_back(id);
    }
  }
  return slots;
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
          .topology_changed = difference.replaced || difference.touched.topology(),
          .demands_changed = difference.replaced ||
                             changes_demands(before.network, after.network, difference.touched),
          .weight = weight,
          .state_weight = all_arcs + igp_weight(before, after) +
                          std::min(kWeightPerDemand * demands, all_demands)};
}

Delta delta_to_checkpoint(const State& before, const State& after) {
  const Network& old = before.network;
  const Network& now = after.network;
  const Touched touched{differing_slots(old.nodes(), now.nodes()),
                        differing_slots(old.arcs(), now.arcs()),
                        differing_slots(old.demands(), now.demands())};
  Delta delta = delta_between(before, after, {.replaced = true});
  delta.topology_changed = touched.topology();
  delta.demands_changed = changes_demands(old, now, touched);
  return delta;
}

}  // namespace fluxo

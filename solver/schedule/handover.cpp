#include "solver/schedule/handover.h"

#include "solver/live/repair/repair.h"

namespace fluxo {
namespace {

Network network_between(const Network& earlier, const Network& later) {
  if (&earlier.graph() == &later.graph()) {
    return later;
  }
  Nodes nodes = later.nodes();
  Arcs arcs = later.arcs();
  earlier.nodes().for_each(
      [&](NodeId id, const Node& node) { nodes.edit(id).down = node.down && nodes[id].down; });
  earlier.arcs().for_each([&](ArcId id, const Arc& arc) {
    Arc& own = arcs.edit(id);
    own.down = arc.down && own.down;
    own.capacity = std::max(arc.capacity, own.capacity);
  });
  return Network("", std::move(nodes), std::move(arcs), later.demands())
      .under(later.graph().rules(), {}, &later.graph());
}

// An arc that returns draws the IGP's traffic at once, before any list has changed.
void add_overloads_on_return(const Situation& earlier, const Network& between, Rollout& rollout) {
  const Graph& graph = between.graph();
  Routing returned;
  carry_over(earlier.network, earlier.routing, between, earlier.policy, returned);
  PerArc<double> before(graph.arc_count());
  between.demands().for_each([&](DemandId id, const Demand& demand) {
    earlier.routing[id].footprint().add_to(before, demand.volume);
  });
  for (const ArcId arc : graph.arcs()) {
    if (returned.load(arc) <= std::max(before[arc], graph.capacity(arc)) * kFitRatio) {
      continue;
    }
    const double utilization = returned.load(arc) / graph.capacity(arc);
    if (const auto known = std::ranges::find(rollout.unsafe, arc, &Rollout::Unsafe::arc);
        known != rollout.unsafe.end()) {
      known->utilization = std::max(known->utilization, utilization);
    } else {
      rollout.unsafe.push_back({arc, utilization});
    }
  }
}

}  // namespace

Transition handover_between(const Situation& earlier, const Situation& later) {
  const Network between = network_between(earlier.network, later.network);
  Routing meanwhile;
  between.demands().for_each([&](DemandId id, const Demand&) {
    meanwhile.route(between, id, later.routing[id].installed);
  });
  Transition handover = transition_of(
      {earlier.network, earlier.routing, later.network, later.routing}, between.graph(), meanwhile);
  if (between.graph().steers() && &between.graph() != &earlier.network.graph()) {
    add_overloads_on_return(earlier, between, handover.rollout);
  }
  return handover;
}

}  // namespace fluxo

#include "solver/schedule/handover.h"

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

}  // namespace

Transition handover_between(const Situation& earlier, const Situation& later) {
  const Network between = network_between(earlier.network, later.network);
  Routing meanwhile;
  between.demands().for_each([&](DemandId id, const Demand&) {
    meanwhile.route(between, id, later.routing[id].installed);
  });
  return transition_of({earlier.network, earlier.routing, later.network, later.routing},
                       between.graph(), meanwhile);
}

}  // namespace fluxo

#include "solver/search/construct.h"

#include "solver/paths/arc_weights.h"
#include "solver/paths/tree.h"

namespace fluxo {
namespace {

// The demands that end at one node, and their paths end to end.
struct Arrivals {
  std::vector<DemandId> demands;
  Path arcs;
};

struct Found {
  std::uint32_t begin = 0;
  std::uint32_t length = 0;
  bool routed = false;
};

}  // namespace

RouteState reason_unrouted(const Network& network, const Demand& demand) {
  if (network.nodes()[demand.source].down) {
    return RouteState::kSourceDown;
  }
  return network.nodes()[demand.target].down ? RouteState::kTargetDown : RouteState::kNoPath;
}

Routing route_on_shortest_paths(const Network& network, Team& team) {
  const Graph& graph = network.graph();
  PerNode<Arrivals> arrivals(graph.node_count());
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    if (!network.nodes()[demand.target].down) {
      arrivals[demand.target].demands.push_back(id);
    }
  });

  IdVector<DemandId, Found> found(network.demands().slot_count());
  std::vector<Tree> trees(team.size(), Tree(graph));
  std::vector<ArcWeights> weights(team.size(),
                                  ArcWeights(graph, 1, PerArc<double>(graph.arc_count())));
  team.for_each(arrivals.size(), [&](std::size_t item, std::size_t member) {
    const auto target = id_at<NodeId>(item);
    Arrivals& here = arrivals[target];
    Tree& tree = trees[member];
    std::optional<const ArcCosts*> grown_for;
    for (const DemandId id : here.demands) {
      const Demand& demand = network.demands()[id];
      if (grown_for != demand.arc_costs.get()) {
        grown_for = demand.arc_costs.get();
        tree.grow(target, weights[member].seen_by(demand.arc_costs.get()));
      }
      if (tree.reaches(demand.source)) {
        const auto begin = static_cast<std::uint32_t>(here.arcs.size());
        tree.append_path(demand.source, here.arcs);
        found[id] = {begin, static_cast<std::uint32_t>(here.arcs.size()) - begin, true};
      }
    }
  });

  Routing routing;
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    if (found[id].routed) {
      const PathView arcs = arrivals[demand.target].arcs;
      routing.route(network, id, arcs.subspan(found[id].begin, found[id].length));
    } else {
      routing.unroute(id, reason_unrouted(network, demand));
    }
  });
  return routing;
}

}  // namespace fluxo

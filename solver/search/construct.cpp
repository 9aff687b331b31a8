#include "solver/search/construct.h"

#include <algorithm>
#include <tuple>

#include "solver/search/best_response.h"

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

void sort_for_placing(const Network& network, std::vector<DemandId>& demands) {
  std::vector<std::tuple<std::int64_t, double, DemandId>> keys;
  keys.reserve(demands.size());
  for (const DemandId id : demands) {
    const Demand& demand = network.demands()[id];
    keys.emplace_back(-std::int64_t{demand.priority}, -demand.volume, id);
  }
  std::ranges::sort(keys);
  std::ranges::transform(keys, demands.begin(), [](const auto& key) { return std::get<2>(key); });
}

Routing route_by_cspf(const Network& network) {
  const Graph& graph = network.graph();
  std::vector<DemandId> order;
  network.demands().for_each([&](DemandId id, const Demand&) { order.push_back(id); });
  sort_for_placing(network, order);

  PerArc<double> loads(graph.arc_count());
  ArcWeights costs(graph, 1, loads);
  PathFinder finder(graph, graph.costs());
  BestResponse fallback(graph, blend_goal({}, 0, largest_cost(network)));
  Routing routing;
  Path path;
  for (const DemandId id : order) {
    const Demand& demand = network.demands()[id];
    const PerArc<double>& cost = costs.seen_by(demand.arc_costs.get());
    const auto weight = [&](ArcId arc) {
      return loads[arc] + demand.volume <= graph.capacity(arc) * kFitRatio ? cost[arc] : kInfinity;
    };
    const auto find = [&] {
      if (finder.find({demand.source, demand.target, kInfinity, !demand.arc_costs}, weight, path) <
          kInfinity) {
        return true;
      }
      fallback.lift(Commodity::of(demand, id), {}, loads);
      return fallback.find(path) < kInfinity;
    };
    if (const RouteState reason = reason_unrouted(network, demand);
        reason != RouteState::kNoPath || !find()) {
      routing.unroute(id, reason);
      continue;
    }
    routing.route(network, id, path);
    for (const ArcId arc : path) {
      loads[arc] += demand.volume;
    }
  }
  return routing;
}

}  // namespace fluxo

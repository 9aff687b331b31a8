#include "solver/search/construct.h"

#include <algorithm>
#include <tuple>

#include "solver/search/best_response.h"

namespace fluxo {

RouteState reason_unrouted(const Network& network, const Demand& demand) {
  if (network.nodes()[demand.source].down) {
    return RouteState::kSourceDown;
  }
  return network.nodes()[demand.target].down ? RouteState::kTargetDown : RouteState::kNoPath;
}

ShortestPaths::ShortestPaths(const Network& network, Team& team)
    : network_(&network),
      arcs_(network.graph().node_count()),
      places_(network.demands().slot_count()) {
  struct Arrival {
    DemandId demand;
    NodeId source;
    const ArcCosts* own_costs;
  };
  const Graph& graph = network.graph();
  PerNode<std::vector<Arrival>> arrivals(graph.node_count());
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    arrivals[demand.target].push_back({id, demand.source, demand.arc_costs.get()});
  });
  std::vector<Tree> trees(team.size(), Tree(graph));
  std::vector<ArcWeights> weights(team.size(),
                                  ArcWeights(graph, 1, PerArc<double>(graph.arc_count())));
  team.for_each(arrivals.size(), [&](std::size_t item, std::size_t member) {
    const auto target = id_at<NodeId>(item);
    if (arrivals[target].empty() || network.nodes()[target].down) {
      return;
    }
    Tree& tree = trees[member];
    Path arcs;
    std::optional<const ArcCosts*> grown_for;
    for (const auto [id, source, own_costs] : arrivals[target]) {
      if (grown_for != own_costs) {
        grown_for = own_costs;
        tree.grow(target, weights[member].seen_by(own_costs));
      }
      if (tree.reaches(source)) {
        const auto begin = static_cast<std::uint32_t>(arcs.size());
        tree.append_path(source, arcs);
        places_[id] = {target, begin, static_cast<std::uint32_t>(arcs.size()) - begin};
      }
    }
    arcs_[target] = std::move(arcs);
  });
}

std::optional<PathView> ShortestPaths::operator[](DemandId demand) const {
  const auto [target, begin, length] = places_[demand];
  if (target == kNone<NodeId>) {
    return std::nullopt;
  }
  return PathView(arcs_[target]).subspan(begin, length);
}

Assignment ShortestPaths::assignment(const Problem& problem, Team& team) const {
  const auto path_of = [&](CommodityId id, Path& buffer) {
    return problem.oriented((*this)[problem.demand(id)].value(), buffer);
  };
  return {problem, path_of, nullptr, team};
}

Routing ShortestPaths::routing(const Assignment* better) const {
  Routing routing;
  Path buffer;
  network_->demands().for_each([&](DemandId id, const Demand& demand) {
    const CommodityId commodity =
        better != nullptr ? better->problem().commodity(id) : kNone<CommodityId>;
    if (commodity != kNone<CommodityId>) {
      routing.route(*network_, id, better->problem().oriented((*better)[commodity], buffer));
    } else if (const std::optional<PathView> path = (*this)[id]) {
      routing.route(*network_, id, *path);
    } else {
      routing.unroute(id, reason_unrouted(*network_, demand));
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
  BestResponse fallback(graph, blend_goal({}, 0, largest_cost(network, order)));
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

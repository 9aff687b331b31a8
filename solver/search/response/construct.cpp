#include "solver/search/response/construct.h"

#include <algorithm>
#include <tuple>

#include "solver/paths/group_paths.h"
#include "solver/paths/path_check.h"
#include "solver/search/response/best_response.h"

namespace fluxo {

ShortestPaths::ShortestPaths(const Network& network, Team& team)
    : network_(&network),
      arcs_(network.graph().node_count()),
      places_(network.demands().slot_count()) {
  const Graph& graph = network.graph();
  PerNode<std::vector<Commodity>> arrivals(graph.node_count());
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    arrivals[demand.target].push_back(Commodity::of(demand, id));
  });
  std::vector<GroupPaths> finders(team.size(), GroupPaths(graph));
  std::vector<ArcWeights> weights(team.size(),
                                  ArcWeights(graph, 1, PerArc<double>(graph.arc_count())));
  team.for_each(arrivals.size(), [&](std::size_t item, std::size_t member) {
    const auto target = id_at<NodeId>(item);
    if (arrivals[target].empty() || network.nodes()[target].down) {
      return;
    }
    GroupPaths& paths = finders[member];
    ArcList arcs;
    std::optional<const ArcCosts*> grown_for;
    for (const Commodity& commodity : arrivals[target]) {
      if (grown_for != commodity.own_costs) {
        grown_for = commodity.own_costs;
        paths.grow(target, weights[member].seen_by(commodity.own_costs), nullptr);
      }
      if (paths.shortest(commodity).any()) {
        const auto begin = static_cast<std::uint32_t>(arcs.size());
        paths.append_shortest(commodity, arcs);
        places_[commodity.demand] = {target, begin,
                                     static_cast<std::uint32_t>(arcs.size()) - begin};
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
  PathCheck check(*network_);
  network_->demands().for_each([&](DemandId id, const Demand&) {
    const CommodityId commodity =
        better != nullptr ? better->problem().commodity(id) : kNone<CommodityId>;
    if (commodity != kNone<CommodityId>) {
      install(check, id, better->installed(id), routing);
    } else if (const std::optional<PathView> path = (*this)[id]) {
      install(check, id, *path, routing);
    } else {
      routing.unroute(*network_, id, check.why_unrouted(id));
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
  PathCheck check(network);
  Routing routing;
  Path path;
  for (const DemandId id : order) {
    const Demand& demand = network.demands()[id];
    const PerArc<double>& cost = costs.seen_by(demand.arc_costs.get());
    const auto weight = [&](ArcId arc) {
      return loads[arc] + demand.volume <= graph.capacity(arc) * kFitRatio ? cost[arc] : kInfinity;
    };
    const auto find = [&] {
      if (finder.find({demand.source, demand.target, kInfinity, !demand.arc_costs, nullptr,
                       demand.constraints.get()},
                      weight, path) < kInfinity) {
        return true;
      }
      fallback.lift(Commodity::of(demand, id), {}, loads);
      return fallback.find(path) < kInfinity;
    };
    if (!has_both_ends(network, demand) || !find()) {
      routing.unroute(network, id, check.why_unrouted(id));
      continue;
    }
    install(check, id, path, routing);
    for (const ArcId arc : path) {
      loads[arc] += demand.volume;
    }
  }
  return routing;
}

}  // namespace fluxo

#include "solver/bound/bottleneck.h"

#include <algorithm>
#include <queue>

namespace fluxo {

bool has_oversized_commodity(const Assignment& assignment, double limit, const Deadline& deadline) {
  const Problem& problem = assignment.problem();
  const Graph& graph = problem.graph();
  if (graph.steers()) {
    return false;  // the IGP may split it
  }
  PathFinder finder(graph, {});
  Path path;
  for (const CommodityId id : problem.commodities()) {
    const Commodity& commodity = problem[id];
    const double largest_part =
        problem.network().demands()[commodity.demand].volume / commodity.max_paths;
    const auto narrow = [&](ArcId arc) { return largest_part > graph.capacity(arc) * limit; };
    if (std::ranges::none_of(assignment[id], narrow)) {
      continue;
    }
    if (deadline.passed()) {
      return false;
    }
    const auto weight = [&](ArcId arc) { return narrow(arc) ? kInfinity : 1; };
    if (finder.find(PathFinder::Query::unguided(commodity), weight, path) == kInfinity &&
        finder.exact()) {
      return true;
    }
  }
  return false;
}

double widest_path(const Graph& graph, const Commodity& commodity, ArcSpan failed,
                   PathFinder& finder) {
  double width = 0;
  const auto wider = [&](ArcId arc) {
    return graph.capacity(arc) > width && !std::ranges::binary_search(failed, arc) ? 1 : kInfinity;
  };
  for (Path path; finder.find(PathFinder::Query::unguided(commodity), wider, path) < kInfinity;) {
    width =
        graph.capacity(std::ranges::min(path, {}, [&](ArcId arc) { return graph.capacity(arc); }));
  }
  return finder.exact() ? width : kInfinity;
}

double least_peak_by_one_demand(const Network& network, const Routing& routing) {
  const Graph& graph = network.graph();
  // What each causes on its own path, which is at least what it must.
  std::priority_queue<std::pair<double, DemandId>> causes;
  for (const DemandId id : graph.steers() ? IdRange<DemandId>() : routing.slots()) {
    double own = 0;
    for (const ArcId arc : routing[id].installed.path()) {
      own = std::max(own, routing[id].volume / graph.capacity(arc));
    }
    causes.emplace(own, id);
  }
  PathFinder finder(graph, {});
  double least = 0;
  for (; !causes.empty() && causes.top().first > least; causes.pop()) {
    const DemandId id = causes.top().second;
    const Demand& demand = network.demands()[id];
    // A demand that awaits reprotection may have a path that is not allowed.
    if (const double width = widest_path(graph, Commodity::of(demand, id), {}, finder); width > 0) {
      least = std::max(least, demand.volume / width);
    }
  }
  return least;
}

}  // namespace fluxo

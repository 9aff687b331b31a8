#include "solver/bound/bottleneck.h"

#include <algorithm>
#include <queue>

namespace fluxo {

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

double least_peak_by_one_demand(const Assignment& assignment, double known,
                                const Deadline& deadline) {
  const Problem& problem = assignment.problem();
  const Graph& graph = problem.graph();
  if (graph.steers() || problem.largest_volume() <= known * problem.smallest_capacity()) {
    return known;
  }
  const auto largest_part = [&](CommodityId id) {
    return problem.network().demands()[problem.demand(id)].volume / problem[id].max_paths;
  };
  // What each causes on its own path, which is at least what it must.
  std::vector<std::pair<double, CommodityId>> causes;
  for (const CommodityId id : problem.commodities()) {
    double width = kInfinity;
    for (const ArcId arc : assignment[id]) {
      width = std::min(width, graph.capacity(arc));
    }
    if (const double own = largest_part(id) / width; own > known) {
      causes.emplace_back(own, id);
    }
  }
  std::priority_queue worst(std::less<>(), std::move(causes));
  PathFinder finder(graph, {});
  for (; !worst.empty() && worst.top().first > known && !deadline.passed(); worst.pop()) {
    const CommodityId id = worst.top().second;
    // A demand that awaits reprotection may have a path that is not allowed.
    if (const double width = widest_path(graph, problem[id], {}, finder); width > 0) {
      known = std::max(known, largest_part(id) / width);
    }
  }
  return known;
}

}  // namespace fluxo

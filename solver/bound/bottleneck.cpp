#include "solver/bound/bottleneck.h"

#include <algorithm>

#include "solver/paths/path_finder.h"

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

}  // namespace fluxo

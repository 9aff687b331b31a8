#include "solver/paths/all_paths.h"

#include "solver/paths/arc_weights.h"
#include "solver/paths/constrained_finder.h"
#include "solver/paths/near_paths.h"
#include "solver/segments/all_lists.h"

namespace fluxo {
namespace {

constexpr std::size_t kMostCommodities = 16;
constexpr std::size_t kMostArcs = 128;
constexpr std::size_t kMostPathTries = 300;

std::optional<AllPaths> all_lists_of(const Problem& problem) {
  ListCheck check(problem.graph());
  AllPaths all;
  for (const CommodityId id : problem.commodities()) {
    std::optional<std::vector<Path>> lists = list_all_lists(problem.graph(), problem[id], check);
    if (!lists) {
      return std::nullopt;
    }
    std::ranges::stable_sort(*lists, {}, [&](const Path& list) { return problem.cost(id, list); });
    all.push_back(std::move(*lists));
  }
  return all;
}

}  // namespace

std::optional<AllPaths> list_all_paths(const Problem& problem) {
  const Graph& graph = problem.graph();
  if (problem.size() > kMostCommodities || graph.arc_count() > kMostArcs) {
    return std::nullopt;
  }
  if (graph.steers()) {
    return all_lists_of(problem);
  }
  ArcWeights costs(graph, 1, PerArc<double>(graph.arc_count()));
  ConstrainedFinder constrained(graph);
  NearPaths near_paths(graph);
  AllPaths paths(problem.size());
  for (const CommodityId id : problem.commodities()) {
    const Commodity& commodity = problem[id];
    const bool free = constrained.unrestricted(commodity);
    const PerArc<double>& weights = costs.seen_by(commodity.own_costs);
    Tree tree(graph, free ? Tree::Drains::kHeeded : Tree::Drains::kIgnored);
    tree.grow(commodity.target, weights);
    near_paths.start(tree, weights, commodity.source, {.tries = kMostPathTries});
    while (const std::optional<PathView> path = near_paths.next()) {
      if (free || constrained.allows(commodity, *path)) {
        paths[id].emplace_back(path->begin(), path->end());
      }
    }
    if (!near_paths.listed_all()) {
      return std::nullopt;
    }
  }
  return paths;
}

}  // namespace fluxo

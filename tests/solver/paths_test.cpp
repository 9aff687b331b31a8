#include <set>

#include <gtest/gtest.h>

#include "solver/paths/near_paths.h"
#include "solver/paths/path_finder.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"

namespace fluxo::testing {
namespace {

// Calls check(graph, demand, its allowed paths, weights) on many random networks.
template <class Check>
void for_random_queries(Check check) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = random_network(random, {.nodes = 7, .arcs = 24, .oddness = 0.1});
    PerArc<double> weights = network.graph().costs();
    for (double& weight : weights) {
      weight += static_cast<double>(random.below(3));
    }
    network.demands().for_each([&](DemandId, const Demand& demand) {
      if (!network.nodes()[demand.source].down) {
        check(network.graph(), demand, allowed_paths(network, demand), weights);
      }
    });
  }
}

std::multiset<double> lengths(const std::vector<Path>& paths, const PerArc<double>& weights) {
  std::multiset<double> result;
  for (const Path& path : paths) {
    result.insert(length(path, weights));
  }
  return result;
}

TEST(Paths, TheTreeAndTheFinderGiveAShortestAllowedPath) {
  for_random_queries([](const Graph& graph, const Demand& demand, const std::vector<Path>& allowed,
                        const PerArc<double>& weights) {
    const double shortest = allowed.empty() ? kInfinity : *lengths(allowed, weights).begin();
    Tree tree(graph);
    tree.grow(demand.target, weights);
    EXPECT_EQ(tree.distance(demand.source), shortest);

    PathFinder finder(graph, graph.costs());
    const auto weight = [&](ArcId arc) { return weights[arc]; };
    Path path;
    EXPECT_EQ(finder.find({demand.source, demand.target, shortest}, weight, path), kInfinity);
    EXPECT_EQ(finder.find({demand.source, demand.target}, weight, path), shortest);
    if (!allowed.empty()) {
      EXPECT_EQ(std::ranges::count(allowed, path), 1);
      EXPECT_EQ(length(path, weights), shortest);
    }
  });
}

TEST(Paths, ATreeRegrownFromAnOldShapeEqualsAFreshOne) {
  Random random(1);
  const Network network = random_network(random, {.nodes = 60, .arcs = 200, .oddness = 0});
  const Graph& graph = network.graph();
  Tree fresh(graph);
  Tree regrown(graph);
  Tree::Shape shape;
  PerArc<double> weights = graph.costs();
  for (std::size_t round = 0; round < 300; ++round) {
    for (std::size_t changes = round; changes > 0; --changes) {
      weights[graph.arcs()[random.below(weights.size())]] = static_cast<double>(random.below(4));
    }
    fresh.grow(NodeId{0}, weights);
    regrown.regrow(NodeId{0}, weights, shape);
    ASSERT_EQ(shape.size(), fresh.shape().size());
    for (const ArcId arc : shape) {
      Path path;
      regrown.append_path(graph.tail(arc), path);
      ASSERT_EQ(length(path, weights), fresh.distance(graph.tail(arc)));
      ASSERT_EQ(regrown.distance(graph.tail(arc)), fresh.distance(graph.tail(arc)));
    }
  }
}

TEST(Paths, NearPathsListsEveryAllowedPathOnceByRisingLength) {
  for_random_queries([](const Graph& graph, const Demand& demand, const std::vector<Path>& allowed,
                        const PerArc<double>& weights) {
    if (allowed.empty()) {
      return;
    }
    Tree tree(graph);
    tree.grow(demand.target, weights);
    NearPaths near_paths(graph);
    near_paths.start(tree, weights, demand.source, {.tries = 1'000'000});
    std::vector<Path> listed;
    while (const std::optional<PathView> path = near_paths.next()) {
      listed.emplace_back(path->begin(), path->end());
    }
    EXPECT_TRUE(
        std::ranges::is_sorted(listed, {}, [&](const Path& p) { return length(p, weights); }));
    EXPECT_TRUE(std::ranges::is_permutation(listed, allowed));
  });
}

}  // namespace
}  // namespace fluxo::testing

#include <gtest/gtest.h>

#include "solver/analysis/generate.h"
#include "solver/analysis/solve.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"

// The proved gap after a fixed effort, on generated networks. Each limit is about three times
// today's gap: another seed passes, and a search or a bound that is ten times worse does not.
namespace fluxo::testing {
namespace {

constexpr std::uint64_t kNetworksPerSize = 7;
constexpr std::uint64_t kQualityIterations = 200;

// A demand for every pair, at a load of 95%. With gravity's few large demands, most of the gap
// would be the bound's, and would hide a loss in the search.
Network evenly_loaded(std::size_t nodes, std::uint64_t seed) {
  Random random(seed);
  ReplaceDemands matrix;
  for (std::size_t from = 1; from <= nodes; ++from) {
    for (std::size_t to = 1; to <= nodes; ++to) {
      if (from != to) {
        matrix.demands.push_back({fmt::format("d{}", matrix.demands.size()),
                                  fmt::format("n{}", from), fmt::format("n{}", to),
                                  1 + 9 * random.uniform()});
      }
    }
  }
  const Network network = changed(generate_topology(nodes, 5, seed), {matrix});
  const double peak = solve(network, {.objective = Objective::kMaxUtilization}, {.iterations = 30})
                          .summary.max_utilization;
  for (DemandFields& demand : matrix.demands) {
    demand.volume = *demand.volume * 0.95 / peak;
  }
  return changed(network, {matrix});
}

// The median, since a network now and then has a cut that keeps the bound far from any routing.
double median_gap(const std::vector<Network>& networks, Objective objective) {
  std::vector<double> gaps;
  for (const Network& network : networks) {
    const auto [routing, summary, proof] =
        solve(network, {.objective = objective},
              {.iterations = kQualityIterations, .stop_when_settled = false});
    expect_true_figures(network, routing, summary);
    EXPECT_TRUE(summary.fits());
    gaps.push_back(1 - summary.lower_bound.value_or(0) / summary.objective_value);
    EXPECT_GE(gaps.back(), 0);
  }
  std::ranges::sort(gaps);
  return gaps[gaps.size() / 2];
}

std::vector<Network> evenly_loaded_networks(std::size_t nodes) {
  std::vector<Network> networks;
  for (std::uint64_t seed = 1; seed <= kNetworksPerSize; ++seed) {
    networks.push_back(evenly_loaded(nodes, seed));
  }
  return networks;
}

TEST(Quality, With380DemandsTheProvedGapIsSmall) {
  const std::vector<Network> networks = evenly_loaded_networks(20);
  EXPECT_LT(median_gap(networks, Objective::kCost), 6e-3);
  EXPECT_LT(median_gap(networks, Objective::kCongestion), 1.5e-2);
  EXPECT_LT(median_gap(networks, Objective::kMaxUtilization), 8e-4);
}

TEST(Quality, With2450DemandsTheProvedGapIsSmall) {
  const std::vector<Network> networks = evenly_loaded_networks(50);
  EXPECT_LT(median_gap(networks, Objective::kCost), 8e-4);
  EXPECT_LT(median_gap(networks, Objective::kCongestion), 1.6e-3);
  EXPECT_LT(median_gap(networks, Objective::kMaxUtilization), 4e-4);
}

}  // namespace
}  // namespace fluxo::testing

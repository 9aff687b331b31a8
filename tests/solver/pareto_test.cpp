#include "solver/analysis/pareto.h"

#include <numeric>

#include <gtest/gtest.h>

#include "solver/pareto/sorting.h"
#include "solver/search/repair.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"

namespace fluxo::testing {
namespace {

TEST(Sorting, EachFrontIsWhatNothingLeftDominates) {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    Random random(seed);
    std::vector<Figures> points(30);
    for (Figures& point : points) {
      point = {.cost = static_cast<double>(random.below(8)),
               .congestion = static_cast<double>(random.below(8)),
               .overload = static_cast<double>(random.below(2))};
    }
    const auto beats = [](const Figures& a, const Figures& b) {
      return a.overload != b.overload ? a.overload < b.overload
                                      : a != b && a.cost <= b.cost && a.congestion <= b.congestion;
    };
    std::vector<std::size_t> left(points.size());
    std::iota(left.begin(), left.end(), 0);
    for (const std::vector<std::size_t>& front : sort_into_fronts(points)) {
      std::vector<std::size_t> expected;
      std::vector<std::size_t> rest;
      for (const std::size_t i : left) {
        const bool beaten =
            std::ranges::any_of(left, [&](std::size_t j) { return beats(points[j], points[i]); });
        (beaten ? rest : expected).push_back(i);
      }
      ASSERT_TRUE(std::ranges::is_permutation(front, expected)) << seed;
      left = rest;
    }
    EXPECT_TRUE(left.empty());
  }
}

TEST(Sorting, CrowdingAndHypervolumeOfASmallFront) {
  const std::vector<Figures> points{{4, 2}, {0, 10}, {10, 0}, {1, 5}};
  const std::vector<double> distances =
      crowding_distances(points, std::vector<std::size_t>{0, 1, 2, 3});
  EXPECT_DOUBLE_EQ(distances[0], 0.9 + 0.5);
  EXPECT_DOUBLE_EQ(distances[3], 0.4 + 0.8);
  EXPECT_EQ(distances[1], kInfinity);
  EXPECT_EQ(distances[2], kInfinity);
  EXPECT_DOUBLE_EQ(hypervolume(points, {11, 11}), 11 * 1 + 10 * 5 + 7 * 3 + 1 * 2);
}

TEST(Front, IsValidNonDominatedAndHasBothTrueEndsOnTinyNetworks) {
  std::size_t points = 0;
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = random_network(random, {.arcs = 16, .demands = 6, .most_capacity = 25});
    const Front front = find_front(network, {}, {.threads = 2, .seed = seed});
    const Summary* previous = nullptr;
    for (const Front::Point& point : front.points) {
      Routing routing = front.base;
      make_moves(network, point.moves, routing);
      expect_valid(network, routing, point.summary);
      if (previous != nullptr) {
        EXPECT_GT(point.summary.cost, previous->cost);
        EXPECT_LT(point.summary.congestion, previous->congestion);
      }
      previous = &point.summary;
    }
    const std::vector<Figures> routings = all_routings(network);
    const Figures calmest = best_under({.objective = Objective::kCongestion}, routings);
    EXPECT_EQ(front.points.front().summary.cost, best_under({}, routings).cost);
    EXPECT_NEAR(front.points.back().summary.congestion, calmest.congestion, 1e-6);
    EXPECT_EQ(front.points.back().summary.overload, calmest.overload);
    points += front.points.size();
  }
  EXPECT_GT(points, 120);
}

}  // namespace
}  // namespace fluxo::testing

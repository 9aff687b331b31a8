#include "solver/pareto/sorting.h"

#include <numeric>
#include <set>

#include <gtest/gtest.h>

#include "solver/pareto/shape.h"
#include "solver/run/random.h"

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

double side_of_box(const std::vector<Figures>& points, const std::vector<std::size_t>& front,
                   const Figures& point, double Figures::* objective) {
  const double own = point.*objective;
  double below = -kInfinity;
  double above = kInfinity;
  double least = own;
  double most = own;
  for (const std::size_t other : front) {
    const double value = points[other].*objective;
    below = value < own ? std::max(below, value) : below;
    above = value > own ? std::min(above, value) : above;
    least = std::min(least, value);
    most = std::max(most, value);
  }
  return (above - below) / (most - least);
}

TEST(Sorting, CrowdingIsTheBoxBetweenEachPointsNearestNeighbours) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    std::vector<Figures> points(60);
    for (Figures& point : points) {
      const double along = random.uniform();
      point = {.cost = 1000 * (along + 0.2 * random.uniform()), .congestion = 1 - along};
    }
    for (const std::vector<std::size_t>& front : sort_into_fronts(points)) {
      const std::vector<double> distances = crowding_distances(points, front);
      for (std::size_t i = 0; i < front.size(); ++i) {
        const Figures& point = points[front[i]];
        ASSERT_DOUBLE_EQ(distances[i], side_of_box(points, front, point, &Figures::cost) +
                                           side_of_box(points, front, point, &Figures::congestion))
            << seed;
      }
    }
  }
}

TEST(Sorting, TheQuickFirstFrontIsTheFirstFrontWithoutTwins) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    std::vector<Figures> points(12);
    for (Figures& point : points) {
      const double peak = 0.25 * static_cast<double>(seed % 4 + 2 + random.below(3));
      point = {static_cast<double>(random.below(6)), static_cast<double>(random.below(6)), peak,
               std::max(0.0, peak - 1)};
    }
    std::set<std::pair<double, double>> expected;
    const Fronts fronts = sort_into_fronts(points, 0.8);
    for (const std::size_t i : fronts.front()) {
      expected.emplace(points[i].cost, points[i].congestion);
    }
    std::vector<std::pair<double, double>> found;
    for (const std::size_t i : non_dominated(points, 0.8)) {
      found.emplace_back(points[i].cost, points[i].congestion);
    }
    ASSERT_TRUE(std::ranges::equal(found, expected)) << seed;
  }
}

TEST(Sorting, WithAPenaltyAnOverloadedPointDropsFrontsInProportion) {
  const std::vector<Figures> points{{1, 1, 2, 2.5}, {2, 2}, {3, 3}, {4, 4}, {5, 5}};
  EXPECT_EQ(sort_with_penalty(points, 1), (Fronts{{1}, {2}, {0, 3}, {4}}));
  EXPECT_EQ(sort_with_penalty(points, 150), (Fronts{{1}, {2}, {3}, {4}, {0}}));
}

TEST(Shape, TheKneeAndEachPointsBlend) {
  // The third is no blend's optimum.
  const std::vector<Figures> front{{0, 100}, {10, 20}, {40, 18}, {50, 10}, {100, 5}};
  EXPECT_EQ(knee_of(front), 1);
  const std::vector<double> weights = blend_weights(front);
  EXPECT_EQ(weights.front(), 0);
  EXPECT_EQ(weights.back(), 1);
  EXPECT_DOUBLE_EQ(weights[2], weight_between(front[1], front[3]));
  for (const std::size_t i : {1U, 3U}) {
    const auto blend = [&](const Figures& point) {
      return std::lerp(point.cost, point.congestion, weights[i]);
    };
    EXPECT_EQ(std::ranges::min(front, {}, blend), front[i]);
  }
}

}  // namespace
}  // namespace fluxo::testing

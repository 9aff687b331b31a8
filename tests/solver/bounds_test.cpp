#include <gtest/gtest.h>

#include "solver/analysis/generate.h"
#include "solver/analysis/solve.h"
#include "solver/bound/packing_bound.h"
#include "solver/bound/relaxation.h"
#include "tests/solver/oracle.h"
#include "tests/solver/problems.h"

// The bounds that know demands to be whole, and the relaxation far from the usual sizes.
namespace fluxo::testing {
namespace {

double earnings_of(std::span<const Knapsack::Item> items, const Knapsack::Room& room) {
  double load = 0;
  double paid = 0;
  for (const Knapsack::Item& item : items) {
    load += item.volume;
    paid += item.volume * item.price;
  }
  return load > room.most ? -kInfinity : paid - (*room.curve)(load, room.capacity);
}

double most_earnings(std::span<const Knapsack::Item> items, const Knapsack::Room& room) {
  double most = 0;
  std::vector<Knapsack::Item> chosen;
  for (std::uint32_t set = 0; set < 1U << items.size(); ++set) {
    chosen.clear();
    std::ranges::copy_if(items, std::back_inserter(chosen),
                         [&](const Knapsack::Item& item) { return (set >> item.owner) % 2 == 1; });
    most = std::max(most, earnings_of(chosen, room));
  }
  return most;
}

TEST(Knapsack, ItEarnsAsMuchAsTheBestOfAllChoices) {
  Knapsack knapsack;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Curve curve = seed % 3 == 0 ? Curve() : random_curve(random);
    const Knapsack::Room room{&curve, 30, seed % 3 == 1 ? kInfinity : 30};
    std::vector<Knapsack::Item> items;
    items.reserve(seed % 10);
    for (std::uint32_t i = 0; i < seed % 10; ++i) {
      // Round numbers make ties.
      items.push_back(seed % 2 == 0 ? Knapsack::Item{random.around(8, 5), random.around(6, 4), i}
                                    : Knapsack::Item{static_cast<double>(5 + 5 * random.below(4)),
                                                     static_cast<double>(3 + random.below(3)), i});
    }
    const double most = most_earnings(items, room);
    EXPECT_NEAR(knapsack.pack(items, room), most, 1e-9);
    EXPECT_NEAR(earnings_of(items, room), most, 1e-9);
  }
}

TEST(Knapsack, ASearchThatIsCutShortStillBoundsEveryChoice) {
  Random random(1);
  const Curve curve;
  std::vector<Knapsack::Item> items;
  // All pay the same, so no sum can be ruled out. Every other one fills the room to the brim.
  double room = 0;
  for (std::uint32_t i = 0; i < 200; ++i) {
    items.push_back({random.around(1, 2), 1, i});
    room += i % 2 == 0 ? items.back().volume : 0;
  }
  const double bound = Knapsack().pack(items, {&curve, room, room});
  EXPECT_NEAR(bound, room, 1e-9);
  EXPECT_LT(earnings_of(items, {&curve, room, room}), room - 1e-9);
  EXPECT_GT(earnings_of(items, {&curve, room, room}), 0.99 * room);
}

double packing_bound(RandomProblem& given, const Goal& goal, double value) {
  Relaxation relaxation(given.start, {goal.cost_weight, goal.curve, kFitRatio, 1e4},
                        ArcPrices::Limit::kFixed, true, given.team);
  for (int pass = 0; pass < 10; ++pass) {
    relaxation.pass({});
  }
  PackingBound packing(given.problem, goal, relaxation.prices(), given.team);
  packing.raise(value, 150, {});
  return packing.bound();
}

TEST(PackingBound, NoRoutingWithinTheLimitIsBelowItAndMostOptimaAreNear) {
  int bounded = 0;
  int near = 0;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    RandomProblem given(random, {.unit = seed % 2 == 0 ? 1 : 1e9 / 3}, 1 + seed % 2);
    const Policy policy = Policy().blended(static_cast<double>(seed % 3) / 2);
    const double limit = seed % 4 == 3 ? kInfinity : kFitRatio;
    double least = kInfinity;
    for (const Figures& figures : all_routings(given.network)) {
      least =
          figures.max_utilization <= limit ? std::min(least, value_under(policy, figures)) : least;
    }
    if (least < kInfinity && given.problem.size() > 0) {
      const Goal goal = blend_goal(policy.congestion, policy.congestion_weight(), 1, limit);
      // Aiming above the optimum must not take it there.
      const double bound = packing_bound(given, goal, 1.1 * least);
      EXPECT_LE(bound, least);
      ++bounded;
      near += bound > 0.98 * least ? 1 : 0;
    }
  }
  EXPECT_GT(bounded, 50);
  EXPECT_GT(near, 0.7 * bounded);
}

// So many demands that no exhaustive search proves the optimum, each on an arc of its own.
Network with_bystanders(const Network& network) {
  std::vector<Change> changes{AddNode{{.name = "Y"}}, AddNode{{.name = "Z"}},
                              add_arc({.name = "YZ", .capacity = 1000, .cost = 0})};
  for (int i = 0; i < 20; ++i) {
    changes.emplace_back(add_demand({fmt::format("YZ{}", i), 0.001}));
  }
  return changed(network, changes);
}

TEST(PackingBound, ItClosesTheGapWhereTwoDemandsDoNotFitOneArc) {
  // Split, the cheap path would carry 10 of the 12, at a cost of 28.
  const Summary summary = solve(with_bystanders(diamond({{"AD1", 6}, {"AD2", 6}})), {},
                                {.iterations = 1000, .stop_when_settled = false})
                              .summary;
  EXPECT_EQ(summary.cost, 36);
  EXPECT_LT(summary.gap().value_or(1), 2e-3);
}

TEST(WidestPath, ADemandThatIsTooLargeProvesThePeakAndBoundsCongestion) {
  const Network network = with_bystanders(diamond({{"AD1", 15}, {"AD2", 1}}));
  const Summary peak = solve(network, {.objective = Objective::kMaxUtilization}, {}).summary;
  EXPECT_EQ(peak.max_utilization, 1.5);
  EXPECT_EQ(peak.gap(), 0);
  const Summary congestion = solve(network, {.objective = Objective::kCongestion}, {}).summary;
  EXPECT_EQ(congestion.fit, Fit::kDoesNotFit);
  EXPECT_LT(congestion.gap().value_or(1), 0.01);
  EXPECT_GE(congestion.gap().value_or(-1), 0);
}

TEST(WidestPath, ItProvesNothingOfADemandThatMaySplit) {
  const Summary summary = solve(with_bystanders(diamond({{"AD", 15}})),
                                {.objective = Objective::kMaxUtilization, .max_paths = 2}, {})
                              .summary;
  EXPECT_NEAR(summary.max_utilization, 0.75, 1e-6);
  EXPECT_LE(summary.lower_bound.value_or(0), 0.75);
}

TEST(Relaxation, ThePeaksBoundComesAsSoonWhateverTheLoad) {
  const Network network = with_gravity_traffic(generate_topology(30, 4, 1), {.load = 0.9});
  const auto bound_at = [&](double scale) {
    Team team(1);
    const Network scaled = changed(network, {ScaleDemands{scale}});
    const ShortestPaths shortest(scaled, team);
    const Problem problem = shortest.problem({});
    Relaxation relaxation(shortest.assignment(problem, team), peak_goal(kFitRatio),
                          ArcPrices::Limit::kFloating, false, team);
    for (int pass = 0; pass < 20; ++pass) {
      relaxation.pass({});
    }
    return relaxation.bound().value_or(0) / scale;
  };
  const double usual = bound_at(1);
  EXPECT_NEAR(bound_at(1e-5), usual, 0.01 * usual);
  EXPECT_NEAR(bound_at(100), usual, 0.01 * usual);
}

// On a ring the paths are so long that a pass gives only some of a group's commodities a new one.
TEST(Relaxation, WithManyLongPathsItStillFindsTheLeastPeak) {
  constexpr int kNodes = 80;
  NetworkEditor editor;
  const auto node = [](int i) { return fmt::format("n{}", i % kNodes); };
  for (int i = 0; i < kNodes; ++i) {
    editor(AddNode{{.name = node(i)}});
  }
  ReplaceDemands matrix;
  for (int i = 0; i < kNodes; ++i) {
    // One way round is free, so every demand starts on it.
    editor(AddArc{{fmt::format("right{}", i), node(i), node(i + 1), 1600, 0}});
    editor(AddArc{{fmt::format("left{}", i), node(i + 1), node(i), 1600, 1}});
    for (int step = 1; step < kNodes; ++step) {
      matrix.demands.push_back({fmt::format("{}+{}", i, step), node(i), node(i + step), 1});
    }
  }
  editor(matrix);
  const Summary summary = solve(std::move(editor).finish().network,
                                {.objective = Objective::kMaxUtilization}, {.iterations = 30})
                              .summary;
  // The shorter ways round load each arc with 80 x 80 / 8.
  EXPECT_NEAR(summary.max_utilization, 0.5, 0.005);
  EXPECT_NEAR(summary.lower_bound.value_or(0), 0.4975, 0.0025);
}

}  // namespace
}  // namespace fluxo::testing

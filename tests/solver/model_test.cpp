#include <cmath>
#include <map>

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "solver/live/repair/repair.h"
#include "solver/methods/random_walk.h"
#include "solver/model/input_error.h"
#include "solver/search/response/construct.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"

namespace fluxo::testing {
namespace {

TEST(Table, AgreesWithAMapAndLeavesItsCopiesAlone) {
  Random random(1);
  Nodes table;
  std::map<std::string, NodeId> expected;
  std::vector<std::pair<Nodes, std::map<std::string, NodeId>>> copies;
  for (int step = 1; step <= 30'000; ++step) {
    const std::string name = std::to_string(random.below(9000));
    if (const auto known = expected.find(name); known != expected.end()) {
      table.erase(known->second);
      expected.erase(known);
    } else {
      expected.emplace(name, table.insert({.name = name}));
    }
    if (step % 5000 == 0) {
      copies.emplace_back(table, expected);
    }
  }
  for (const auto& [copy, names] : copies) {
    ASSERT_EQ(copy.size(), names.size());
    for (int i = 0; i < 9000; ++i) {
      const auto known = names.find(std::to_string(i));
      ASSERT_EQ(copy.find(std::to_string(i)),
                known == names.end() ? std::nullopt : std::optional(known->second));
    }
  }
  EXPECT_LT(table.slot_count(), 5000) << "vacant slots are reused";
}

TEST(Congestion, HasTheValuesOfFortzAndThorup) {
  const CongestionCurve curve;
  const std::map<double, double> values{{0, 0},    {10, 10},   {20, 40},  {27, 110},
                                        {30, 320}, {33, 1820}, {34, 6820}};
  for (const auto& [load, value] : values) {
    EXPECT_NEAR(curve(load, 30), value, 1e-9) << load;
  }
}

TEST(Congestion, IsContinuousAtEachBreakpointAndHasTheStatedSlopes) {
  Random random(2);
  for (int round = 0; round < 50; ++round) {
    const CongestionCurve curve = round == 0 ? CongestionCurve() : random_curve(random);
    constexpr double kStep = 1e-4;
    EXPECT_EQ(curve(0, 30), 0);
    for (std::size_t i = 0; i < curve.breakpoints().size(); ++i) {
      const double load = 30 * curve.breakpoints()[i];
      EXPECT_NEAR(curve(load, 30) - curve(load - kStep, 30), kStep * curve.slopes()[i], 1e-9);
      EXPECT_NEAR(curve(load + kStep, 30) - curve(load, 30), kStep * curve.slopes()[i + 1], 1e-9);
    }
  }
}

TEST(Congestion, ACurveThatIsNotConvexOrNotWholeIsRefused) {
  const auto refusal = [](const std::vector<double>& breakpoints,
                          const std::vector<double>& slopes) {
    try {
      return fmt::format("{} kinks", CongestionCurve(breakpoints, slopes).kinks.size());
    } catch (const InputError& error) {
      return std::string(error.what());
    }
  };
  using ::testing::HasSubstr;
  EXPECT_EQ(refusal({0.5, 0.9}, {1, 1, 4}), "1 kinks");
  EXPECT_THAT(refusal({0.5, 0.9}, {1, 5, 4}), HasSubstr("not convex: at 0.9"));
  EXPECT_THAT(refusal({0.5, 0.5}, {1, 2, 4}), HasSubstr("breakpoints must rise"));
  EXPECT_THAT(refusal({0.5}, {1}), HasSubstr("one slope more"));
  EXPECT_THAT(refusal({0}, {1, 2}), HasSubstr("a breakpoint must be"));
  EXPECT_THAT(refusal({0.5}, {-1, 2}), HasSubstr("a slope must be"));
  EXPECT_THAT(refusal({0.5}, {1, std::nan("")}), HasSubstr("a slope must be"));
  EXPECT_THAT(refusal({}, {0}), HasSubstr("every slope is 0"));
}

TEST(Assignment, AgreesWithPlainPathsAndLeavesItsCopiesAlone) {
  Random random(3);
  const Network network =
      random_network(random, {.nodes = 30, .arcs = 120, .demands = 9000, .oddness = 0.02});
  Team team(2);
  Routing routing = ShortestPaths(network, team).routing();
  const Problem problem(network, Policy(), routing);
  const Assignment first(problem, routing, team);
  const Routing first_routing = routing;
  Assignment assignment = first;
  RandomWalk walk(problem, 0);
  Path path;
  Path buffer;
  for (int step = 0; step < 2000; ++step) {
    const auto id = id_at<CommodityId>(random.below(problem.size()));
    if (walk.draw(id, {}, assignment.loads(), random, path)) {
      assignment.assign(id, path);
      routing.route(network, problem.demand(id), problem.oriented(path, buffer));
    }
  }
  EXPECT_TRUE(assignment.differences(Assignment(problem, routing, team)).empty());
  EXPECT_TRUE(first.differences(Assignment(problem, first_routing, team)).empty());
  EXPECT_EQ(assignment.moves_from(first).size(),
            RoutingComparison(network, first_routing, network, routing).count_moves());
  expect_true_figures(network, routing, assignment.figures(Policy()));
  assignment.take_runs(first, [&] { return random.chance(0.5); });
  routing = first_routing;
  make_moves(network, assignment.moves_from(first), routing);
  expect_true_figures(network, routing, assignment.figures(Policy()));
}

TEST(RunningSum, AHugeTermThatCameAndWentLeavesNoTrace) {
  RunningSum sum;
  sum.add(0.1);
  sum.add(1e15);
  sum.remove(1e15);
  EXPECT_DOUBLE_EQ(sum.value(), 0.1);
  sum.remove(0.1);
  EXPECT_EQ(sum.value(), 0);
}

TEST(Figures, ALoadWithinOneBillionthOfCapacityFits) {
  const auto overload = [](double volume) {
    const Network network = sketch("AB", {{"AB", 1e9}}, {{"AB", volume}});
    Routing routing;
    routing.route(network, DemandId{0}, Path{ArcId{0}});
    return routing.figures(network, {}).overload;
  };
  EXPECT_EQ(overload(1e9 + 0.5), 0);
  EXPECT_EQ(overload(1e9 + 2), 2);
}

TEST(Figures, OverloadComesBeforeTheObjectiveButAfterThePeak) {
  const Figures cheap{.cost = 1, .max_utilization = 1.1, .overload = 5};
  const Figures dear{.cost = 9, .max_utilization = 1.2, .overload = 4};
  EXPECT_TRUE(better({}, dear, cheap));
  EXPECT_TRUE(better({.objective = Objective::kMaxUtilization}, cheap, dear));
}

TEST(Figures, AGainMustExceedTheLeastGainUnlessItMakesTheTrafficFit) {
  EXPECT_FALSE(better({}, {.cost = 99.5}, {.cost = 100}, 0.01));
  EXPECT_TRUE(better({}, {.cost = 98}, {.cost = 100}, 0.01));
  EXPECT_TRUE(better({}, {.cost = 200}, {.cost = 100, .overload = 1e-6}, 1));
}

TEST(Text, ControlCharactersAndBadBytesAreShownAndNotObeyed) {
  EXPECT_EQ(printable("São Paulo 東京"), "São Paulo 東京");
  EXPECT_EQ(printable("a\x1b[2J\n\xc2\x9b\xff"), "a\\u001b[2J\\u000a\\u009b\\xff");
  EXPECT_FALSE(is_utf8("\xc0\xaf"));
  EXPECT_FALSE(is_utf8("\xed\xa0\x80"));
  EXPECT_FALSE(is_utf8("\xe6\x9d"));
}

}  // namespace
}  // namespace fluxo::testing

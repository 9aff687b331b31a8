#include "solver/analysis/solve.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "solver/model/comparison.h"
#include "solver/search/response/construct.h"
#include "solver/search/strategy/search.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"

namespace fluxo::testing {
namespace {

class EveryObjective : public ::testing::TestWithParam<Objective> {};

INSTANTIATE_TEST_SUITE_P(Solve, EveryObjective,
                         ::testing::Values(Objective::kCost, Objective::kCongestion,
                                           Objective::kMaxUtilization, Objective::kBlend,
                                           Objective::kBalance));

TEST_P(EveryObjective, EqualsBruteForceOnTinyNetworks) {
  int overloaded = 0;
  int proved = 0;
  constexpr int kNetworks = 600;
  for (std::uint64_t seed = 0; seed < kNetworks; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const double unit = std::array{1.0, 1e9, 1e-3}.at(seed % 3);
    const Network network = random_network(random, {.arcs = 15, .demands = 6, .unit = unit});
    const Policy policy{.objective = GetParam(), .blend_weight = random.uniform()};
    const auto [routing, summary, proof] =
        solve(network, policy, {.threads = 1 + seed % 2, .seed = seed});
    expect_valid(network, routing, summary);
    const std::vector<Figures> routings = all_routings(network, policy);
    expect_best(policy, summary, routings);
    EXPECT_THAT(
        routing.figures(network, policy).profile,
        ::testing::Pointwise(::testing::DoubleNear(1e-9), best_under(policy, routings).profile));
    overloaded += summary.fits() ? 0 : 1;
    proved += summary.fit == Fit::kDoesNotFit ? 1 : 0;
  }
  EXPECT_GT(overloaded, kNetworks / 5);
  EXPECT_LT(overloaded, kNetworks * 4 / 5);
  EXPECT_EQ(proved, overloaded);
}

// Tiny problems end with an exhaustive search, which larger ones cannot count on.
TEST_P(EveryObjective, TheLocalSearchAloneAllButAlwaysEqualsBruteForce) {
  int missed = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = random_network(random, {.arcs = 15, .demands = 6});
    const Policy policy{.objective = GetParam()};
    Team team(1);
    const Routing start = ShortestPaths(network, team).routing();
    const Problem problem(network, Policy(), start);
    Search search(Assignment(problem, start, team), policy, team, seed);
    for (Budget budget; !search.settled();) {
      search.step_locally(budget);
    }
    const std::vector<Figures> routings = all_routings(network, policy);
    missed += better(policy, best_under(policy, routings), search.figures(), 1e-8) ? 1 : 0;
    for (const Figures& other : routings) {
      const Summary summary = summarize(policy, other, search.proof());
      ASSERT_LE(summary.lower_bound.value_or(0), value_under(policy, other) * (1 + 1e-11));
      ASSERT_FALSE(other.fits() && search.proof().overloaded);
    }
  }
  EXPECT_LE(missed, 4);
}

TEST_P(EveryObjective, IterationsASeedAndAThreadCountGiveOneResult) {
  Random random(5);
  const Network network = random_network(random, kMedium);
  const SolveOptions options{.iterations = 100, .stop_when_settled = false, .threads = 3};
  const Solution first = solve(network, {.objective = GetParam()}, options);
  const Solution second = solve(network, {.objective = GetParam()}, options);
  EXPECT_EQ(first.summary, second.summary);
  EXPECT_EQ(RoutingComparison(network, first.routing, network, second.routing).count_moves(), 0);
}

TEST_P(EveryObjective, ReoptimisingNeverMakesARoutingWorse) {
  Random random(6);
  const Network network = random_network(random, kMedium);
  const Policy policy{.objective = GetParam()};
  const Solution first = solve(network, policy, {.iterations = 200});
  const Solution second = reoptimize(network, policy, first.routing, {.iterations = 5, .seed = 2});
  // A summary lacks the profile, by which balance ranks routings with the same peak.
  EXPECT_FALSE(better(policy, first.routing.figures(network, policy),
                      second.routing.figures(network, policy)));
}

TEST(Solve, AStoppedSearchReturnsItsBestSoFar) {
  Random random(7);
  const Network network = random_network(random, kMedium);
  std::stop_source stop;
  Summary reported;
  const Solution solution = solve(network, {},
                                  {.stop_when_settled = false,
                                   .threads = 2,
                                   .stop = stop.get_token(),
                                   .on_progress = [&](const Summary& best) {
                                     reported = best;
                                     stop.request_stop();
                                   }});
  EXPECT_EQ(solution.summary.cost, reported.cost);
  EXPECT_EQ(solution.summary.overload, reported.overload);
}

TEST(Solve, WithNoTimeItStillRoutesEverythingAndClaimsNoBound) {
  const Network network = diamond({{"AD1", 8}, {"AD2", 8}});
  const Solution solution = solve(network, {}, {.seconds = 0});
  expect_valid(network, solution.routing, solution.summary);
  EXPECT_EQ(solution.summary.lower_bound, std::nullopt);
  EXPECT_EQ(solution.summary.fit, Fit::kNoFitFound);
}

TEST(Solve, OnlyAProofMakesItSayThatTrafficDoesNotFit) {
  // Too many demands for the exhaustive search.
  const auto fit = [](double capacity, double last_volume) {
    std::vector<Change> demands{add_demand({"AB", last_volume})};
    for (int i = 0; i < 20; ++i) {
      demands.emplace_back(add_demand({fmt::format("AB{}", i), 2}));
    }
    const Network two_arcs = sketch("AB", {{"AB1", capacity}, {"AB2", capacity}}, {});
    return solve(changed(two_arcs, demands), {}, {}).summary.fit;
  };
  EXPECT_EQ(fit(22, 4), Fit::kFits);
  EXPECT_EQ(fit(22, 5), Fit::kDoesNotFit) << "more than the cut";
  EXPECT_EQ(fit(50, 51), Fit::kDoesNotFit) << "wider than any path";
  EXPECT_EQ(fit(21, 2), Fit::kNoFitFound) << "it would fit if it could split";
}

TEST(Solve, ReoptimisingLeavesDemandsWhereAMoveWouldGainNothing) {
  const Network network =
      sketch("ABC", {{"AB1"}, {"AB2"}, {"AC1", 10, 5}, {"AC2"}}, {{"AB"}, {"AC"}});
  for (const ArcId parallel : {ArcId{0}, ArcId{1}}) {
    Routing start;
    start.route(network, DemandId{0}, Path{parallel});
    start.route(network, DemandId{1}, Path{ArcId{2}});
    const Routing routing = reoptimize(network, {}, start, {}).routing;
    EXPECT_EQ(copy_of(routing[DemandId{0}].installed.path()), Path{parallel});
    EXPECT_EQ(path_of(network, routing, "AC"), "AC2");
  }
}

TEST(Solve, TheBoundKnowsThatADemandCannotTrickleThroughANarrowArc) {
  std::vector<Change> demands;
  demands.reserve(20);
  for (int i = 0; i < 20; ++i) {  // too many for the exhaustive search
    demands.emplace_back(add_demand({fmt::format("AB{}", i), 10}));
  }
  const Network network = changed(sketch("AB", {{"AB1", 5, 1}, {"AB2", 1000, 3}}, {}), demands);
  const Summary summary = solve(network, {}, {}).summary;
  EXPECT_EQ(summary.cost, 600);
  EXPECT_NEAR(summary.lower_bound.value_or(0), 600, 1e-3) << "split demands would cost 590";
}

TEST(Solve, TheBaselinesIgnoreCapacityOrPlaceGreedily) {
  const Network network = diamond({{"AD1", 5}, {"AD2", 5}, {"AD3", 6}, {"AD4", 7}});
  const Solution shortest = solve(network, {}, {.method = Method::kShortestPath});
  EXPECT_EQ(shortest.summary.cost, 2 * 23);
  const Solution cspf = solve(network, {}, {.method = Method::kCspf});
  expect_valid(network, cspf.routing, cspf.summary);
  EXPECT_EQ(path_of(network, cspf.routing, "AD4"), "AB BD");
  EXPECT_EQ(path_of(network, cspf.routing, "AD3"), "AC CD");
  EXPECT_EQ(cspf.summary.overload, 2 * (1 + 2));
}

TEST(Solve, AnEmptyNetworkHasAnEmptyOptimalRouting) {
  EXPECT_EQ(solve({}, {}, {}).summary, (Summary{{}, {}, 0, 0}));
}

}  // namespace
}  // namespace fluxo::testing

#include <gtest/gtest.h>

#include "solver/analysis/solve.h"
#include "solver/live/moves/choose_moves.h"
#include "solver/search/policy_search.h"
#include "solver/search/response/construct.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"

namespace fluxo::testing {
namespace {

// A tiny network, a policy whose ceilings lie near what its routings reach, and all those routings.
struct CeilingCase {
  explicit CeilingCase(std::uint64_t seed)
      : random(seed),
        network(random_network(random, {.arcs = 16, .demands = 6, .most_capacity = 30})) {
    policy.objective = static_cast<Objective>(seed % 5);
    policy.blend_weight = random.uniform();
    policy.congestion = random.chance(0.5) ? random_curve(random) : CongestionCurve();
    routings = all_routings(network, policy);
    const Figures cheapest = best_under({}, routings);
    const Figures calmest = best_under({.objective = Objective::kCongestion}, routings);
    const double share = 1.3 * random.uniform();
    if (seed % 3 != 0) {
      policy.utilization_ceiling = std::clamp(
          std::lerp(cheapest.max_utilization, calmest.max_utilization, share), 0.01, 1.0);
    }
    if (seed % 3 != 1) {
      policy.congestion_ceiling =
          std::max(0.0, std::lerp(cheapest.congestion, calmest.congestion, share));
    }
    routings = all_routings(network, policy);
  }

  // Asserts that the proof says nothing false of any routing.
  void expect_true(const Proof& proof) const {
    const Summary best = summarize(policy, best_under(policy, routings), proof);
    for (const Figures& figures : routings) {
      const Summary summary = summarize(policy, figures, proof);
      ASSERT_LE(summary.lower_bound.value_or(0), summary.objective_value * (1 + 1e-10));
      if (summary.utilization_ceiling == CeilingStatus::kUnreachable) {
        ASSERT_NE(best.utilization_ceiling, CeilingStatus::kMet);
      }
      if (summary.congestion_ceiling == CeilingStatus::kUnreachable) {
        ASSERT_NE(best.congestion_ceiling, CeilingStatus::kMet);
      }
    }
  }

  Random random;
  Network network;
  Policy policy;
  std::vector<Figures> routings;
};

TEST(Ceilings, EqualBruteForceOnTinyNetworksUnderAnyCurve) {
  std::map<CeilingStatus, int> seen;
  for (std::uint64_t seed = 0; seed < 600; ++seed) {
    SCOPED_TRACE(seed);
    const CeilingCase tiny(seed);
    const auto [routing, summary, proof] = solve(tiny.network, tiny.policy, {.seed = seed});
    expect_valid(tiny.network, routing, summary, tiny.policy.congestion);
    const Figures best = best_under(tiny.policy, tiny.routings);
    EXPECT_FALSE(better(tiny.policy, best, routing.figures(tiny.network, tiny.policy), 1e-7));
    expect_best(tiny.policy, summary, tiny.routings);
    if (summary.fits()) {
      ++seen[summary.utilization_ceiling];
      ++seen[summary.congestion_ceiling];
    }
  }
  EXPECT_GT(seen[CeilingStatus::kMet], 100);
  EXPECT_GT(seen[CeilingStatus::kUnreachable], 20);
  EXPECT_EQ(seen[CeilingStatus::kNotMet], 0) << "each miss is proved";
}

TEST(Ceilings, TheLocalSearchAloneProvesNothingFalseAndAllButAlwaysEqualsBruteForce) {
  int missed = 0;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    const CeilingCase tiny(seed);
    Team team(1);
    const ShortestPaths shortest(tiny.network, team);
    const Problem problem = shortest.problem({});
    PolicySearch search(shortest.assignment(problem, team), tiny.policy, team, seed);
    for (Budget budget; !search.settled();) {
      search.step_locally(budget);
    }
    tiny.expect_true(search.proof());
    missed +=
        better(tiny.policy, best_under(tiny.policy, tiny.routings), search.figures(), 1e-7) ? 1 : 0;
  }
  EXPECT_LE(missed, 8);
}

TEST(Ceilings, OneThatCannotBeMetGivesTheLowestPeakAndThenTheLeastCost) {
  std::vector<Change> demands;
  demands.reserve(20);
  for (int i = 0; i < 20; ++i) {  // too many for the exhaustive search
    demands.emplace_back(add_demand({fmt::format("AB{}", i), 1}));
  }
  const Network network = changed(sketch("AB", {{"AB1", 20, 1}, {"AB2", 20, 3}}, {}), demands);
  const Summary met = solve(network, {.utilization_ceiling = 0.8}, {}).summary;
  EXPECT_EQ(met.cost, 16 + 3 * 4);
  EXPECT_EQ(met.utilization_ceiling, CeilingStatus::kMet);
  const Summary nearest = solve(network, {.utilization_ceiling = 0.3}, {}).summary;
  EXPECT_EQ(nearest.max_utilization, 0.5);
  EXPECT_EQ(nearest.utilization_ceiling, CeilingStatus::kUnreachable);
  const Summary calmest = solve(network, {.congestion_ceiling = 10}, {}).summary;
  EXPECT_NEAR(calmest.congestion, 2 * CongestionCurve()(10, 20), 1e-9);
  EXPECT_EQ(calmest.congestion_ceiling, CeilingStatus::kUnreachable);
}

TEST(Ceilings, AFewMovesGoTowardsACeilingThoughTheyRaiseTheCost) {
  const Network network = diamond({{"AD1", 3}, {"AD2", 3}, {"AD3", 2}, {"AD4", 2}});
  Team team(1);
  const ShortestPaths shortest(network, team);
  const Problem problem = shortest.problem({});
  const Assignment cheapest = shortest.assignment(problem, team);
  for (const Policy& policy :
       {Policy{.utilization_ceiling = 0.5}, Policy{.congestion_ceiling = 34}}) {
    const Assignment target(problem, solve(network, policy, {}).routing, team);
    EXPECT_EQ(choose_moves(cheapest, target, policy, 0, {1}, {}).figures({}).max_utilization, 0.7);
  }
}

}  // namespace
}  // namespace fluxo::testing

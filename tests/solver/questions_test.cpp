#include <set>

#include <gtest/gtest.h>

#include "solver/analysis/explanation.h"
#include "solver/analysis/failures.h"
#include "solver/analysis/headroom.h"
#include "solver/analysis/what_if.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"
#include "tests/solver/random_changes.h"

namespace fluxo::testing {
namespace {

Situation tiny_situation(std::uint64_t seed, const Policy& policy = {}) {
  Random random(seed);
  return solved(with_priorities(
                    constrained(random_network(random, {.arcs = 16, .demands = 6, .oddness = 0.1}),
                                Constraint::kMixed, random),
                    random),
                policy, {});
}

Situation after_failure(const Situation& before, const Failure& failure) {
  const std::array<Change, 3> changes{UpdateLink{{.name = failure.name, .down = true}},
                                      UpdateNode{{.name = failure.name, .down = true}},
                                      UpdateRiskGroup{{.name = failure.name, .down = true}}};
  return immediately_after(before, {{changes.at(static_cast<std::size_t>(failure.kind))}})
      .situation;
}

TEST(Failures, AreRankedAndEachArcsWorstCaseIsTheMostThatAnyPutsOnIt) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    const Situation before = tiny_situation(seed);
    std::size_t reports = 0;
    const FailureSweep sweep =
        sweep_failures(
            before,
            {.threads = 2, .on_progress = [&](std::size_t done, std::size_t) { reports = done; }})
            .value();
    EXPECT_EQ(reports, sweep.failures.size());
    EXPECT_TRUE(std::ranges::is_sorted(sweep.failures, std::greater<>(), [](const Failure& one) {
      return std::pair(one.summary.unrouted_demands, one.summary.overload);
    }));
    std::vector<Situation> outcomes;
    for (const Failure& failure : sweep.failures) {
      const Situation& after = outcomes.emplace_back(after_failure(before, failure));
      expect_valid(after.network, after.routing, failure.summary);
    }
    for (const WorstCase& worst : sweep.arcs) {
      const auto use = [&](const Situation& one) {
        return arc_use(one.network, one.routing, worst.arc).utilization;
      };
      EXPECT_EQ(worst.utilization, std::max(use(before), use(std::ranges::max(outcomes, {}, use))));
      EXPECT_EQ(worst.utilization, use(worst.failure ? outcomes[*worst.failure] : before));
    }
  }
}

TEST(Failures, OnAScenarioTheWorstSettleAtTheOptimumOfBruteForce) {
  int gains = 0;
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Situation today = solved(random_network(random, {.arcs = 16, .demands = 6}), {}, {});
    const Scenario scenario{{ScaleDemands{1.5}}, {.objective = Objective::kCongestion}};
    const FailureSweep sweep =
        sweep_failures(today, {.scope = {.scenario = scenario, .settle = 3}}).value();
    const Policy policy{.objective = Objective::kCongestion};
    expect_best(policy, sweep.before.summary,
                all_routings(changed(today.network, scenario.changes)));
    std::vector<Harm> settled;
    Harm worst_other;
    for (const Failure& failure : sweep.failures) {
      const Summary& summary = failure.summary;
      const Harm harm{summary.unrouted_demands - failure.own_demands, 0, summary.overload,
                      summary.max_utilization};
      if (failure.settled) {
        expect_best(policy, failure.settled->summary,
                    all_routings(after_failure(sweep.before, failure).network));
        gains += better(policy, failure.settled->summary, summary) ? 1 : 0;
        settled.push_back(harm);
      } else {
        worst_other = std::max(worst_other, harm);
      }
    }
    ASSERT_EQ(settled.size(), 3);
    EXPECT_TRUE(worst_other <= *std::min_element(settled.begin(), settled.end()));
  }
  EXPECT_GT(gains, 0);
}

TEST(Headroom, TheGrowthFoundAndItsLimitEncloseBruteForce) {
  int upgrades = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    const Situation situation =
        tiny_situation(seed, {.on_overload = static_cast<OverloadAction>(seed % 2)});
    const auto expect_true = [](const Network& network, const Growth& growth) {
      const double most =
          1 /
          std::ranges::min(all_routings(network), {}, &Figures::max_utilization).max_utilization;
      EXPECT_NEAR(growth.found, most, 1e-3 * most);
      EXPECT_GE(growth.limit.value(), most * (1 - 1e-11));
    };
    const Headroom headroom = find_headroom(situation, {}, {});
    if (headroom.growth) {
      expect_true(situation.network, *headroom.growth);
    }
    for (const Bottleneck& bottleneck : headroom.bottlenecks) {
      if (const Arc& arc = situation.network.arcs()[bottleneck.arc]; bottleneck.upgraded) {
        expect_true(changed(situation.network,
                            {UpdateArc{{.name = arc.name, .capacity = 2 * arc.capacity}}}),
                    *bottleneck.upgraded);
        ++upgrades;
      }
    }
  }
  EXPECT_GT(upgrades, 50);
}

TEST(Headroom, APriceIsWhatAUnitOfCapacityGains) {
  std::vector<Change> demands(40);
  std::ranges::generate(demands,
                        [i = 0]() mutable { return add_demand({fmt::format("AC{}", ++i), 1}); });
  const Network network =
      changed(sketch("ABC", {{"AB1", 20}, {"AB2", 60}, {"BC", 1000}}, {}), demands);
  const Headroom headroom = find_headroom(solved(network, {}, {}), {}, {});
  EXPECT_EQ(headroom.growth.value().found, 2);
  ASSERT_EQ(headroom.bottlenecks.size(), 2);
  for (const Bottleneck& bottleneck : headroom.bottlenecks) {
    EXPECT_NEAR(bottleneck.price, 1.0 / 40, 1e-3);
  }
}

bool meets(const Network& network, const Path& path, const Obstacle& obstacle) {
  return std::ranges::any_of(path,
                             [&](ArcId id) { return network.arcs()[id].name == obstacle.arc; });
}

void expect_cause(const Situation& situation, const Explanation& explanation) {
  const Network& network = situation.network;
  const Demand& demand = network.demands()[explanation.demand];
  ASSERT_FALSE(explanation.obstacles.empty());
  if (situation.routing[explanation.demand].shed()) {
    for (const Path& path : allowed_paths(network, demand)) {
      EXPECT_TRUE(std::ranges::any_of(explanation.obstacles, [&](const Obstacle& one) {
        return one.value > 1 && meets(network, path, one);
      }));
    }
  }
  for (const Obstacle& obstacle : explanation.obstacles) {
    if (obstacle.kind == Obstacle::Kind::kMaxDelay || obstacle.kind == Obstacle::Kind::kMaxHops) {
      EXPECT_GT(obstacle.value, obstacle.limit);
      EXPECT_LT(obstacle.value, kInfinity);
    }
  }
}

TEST(Explain, EveryDemandOffItsShortestPathHasAnObstacleAndAnOptimumNoneOfCalm) {
  std::set<Obstacle::Kind> kinds;
  for (std::uint64_t seed = 0; seed < 900; ++seed) {
    SCOPED_TRACE(seed);
    const Situation situation =
        tiny_situation(seed, {.objective = static_cast<Objective>(seed % 2),
                              .utilization_ceiling = 0.7,
                              .on_overload = static_cast<OverloadAction>(seed % 3 == 0)});
    const Network& network = situation.network;
    network.demands().for_each([&](DemandId id, const Demand& demand) {
      const Explanation explanation = explain(situation, demand.name);
      double least = kInfinity;
      for (const Path& path : all_paths(network, demand)) {
        least = std::min(least, network.graph().unit_cost(path, demand.arc_costs.get()));
      }
      EXPECT_EQ(explanation.shortest ? explanation.shortest->cost : kInfinity, least);
      EXPECT_EQ(explanation.pin_obstacles.empty(), !situation.routing[id].pin_broken);
      if (explanation.path && explanation.path->cost == least) {
        EXPECT_TRUE(explanation.obstacles.empty());
      } else {
        expect_cause(situation, explanation);
      }
      for (const Obstacle& obstacle : explanation.obstacles) {
        kinds.insert(obstacle.kind);
      }
    });
  }
  EXPECT_FALSE(kinds.contains(Obstacle::Kind::kCalm));
  EXPECT_EQ(kinds.size(), static_cast<std::size_t>(Obstacle::Kind::kCalm)) << "all others";
}

TEST(Explain, ItNamesTheFailuresThatCutADemandOffAndNoOthers) {
  const Network network =
      changed(sketch("ABCDE", {{"AB"}, {"BD"}, {"AC"}, {"CD"}, {"AE"}}, {{"AD"}}),
              {UpdateArc{{.name = "BD", .down = true}}, UpdateNode{{.name = "C", .down = true}},
               UpdateArc{{.name = "AE", .down = true}}});
  EXPECT_TRUE(std::ranges::is_permutation(
      explain(solved(network, {}, {}), "AD").obstacles,
      std::vector<Obstacle>{{Obstacle::Kind::kArcDown, "BD"},
                            {.kind = Obstacle::Kind::kNodeDown, .node = "C"}}));
}

TEST(Explain, ItNamesTheConstraintsThatConflictAndNoOthers) {
  const Network network = changed(
      diamond({{"AD"}}),
      {UpdateArc{{.name = "AC", .delay_ms = 9}},
       constrain("AD",
                 {5, 4, std::vector<std::string>{"sea"}, {}, std::vector<std::string>{"B"}})});
  EXPECT_EQ(explain(solved(network, {}, {}), "AD").obstacles,
            (std::vector<Obstacle>{{.kind = Obstacle::Kind::kMaxDelay, .value = 9, .limit = 5},
                                   {.kind = Obstacle::Kind::kAvoidedNode, .node = "B"}}));
}

TEST(Explain, AHeldArcIsNamedOnlyIfItKeepsTheDemandFromABetterPath) {
  for (const Objective objective :
       {Objective::kCost, Objective::kCongestion, Objective::kMaxUtilization}) {
    SCOPED_TRACE(static_cast<int>(objective));
    const auto held_against = [&](const Network& network, const std::string& arc) {
      Situation situation =
          solved(network, {.objective = objective}, {.method = Method::kShortestPath});
      situation.held = {network.arcs().find(arc).value()};
      const Explanation explanation = explain(situation, "AD");
      EXPECT_EQ(explanation.better.has_value(), !explanation.obstacles.empty());
      return explanation.obstacles == std::vector{Obstacle{Obstacle::Kind::kHeld, arc}};
    };
    const Network crowded = diamond({{"AD", 8}, {"AD2", 8}});
    EXPECT_TRUE(held_against(crowded, "CD"));
    EXPECT_FALSE(held_against(crowded, "BD"));
    EXPECT_FALSE(held_against(diamond({{"AD", 2}}), "CD"));
    EXPECT_FALSE(
        held_against(changed(crowded, {UpdateNode{{.name = "C", .drained = true}}}), "CD"));
    const ConstraintFields pin{.pinned_arcs = std::vector<std::string>{"AB", "BD"}};
    EXPECT_FALSE(held_against(changed(crowded, {constrain("AD", pin)}), "CD"));
  }
}

TEST(Path, ANewDemandGetsTheCheapestPathWithRoomOrIsToldThatNoneHasAny) {
  const Situation situation = solved(diamond({{"AD", 7}}), {}, {});
  const auto answer = [&](double volume) {
    const PathAnswer found =
        compute_path(situation, {{.source = "A", .target = "D", .volume = volume}});
    return std::pair(found.explanation.path.value().cost, found.fits);
  };
  EXPECT_EQ(answer(3), std::pair(2.0, true));
  EXPECT_EQ(answer(4), std::pair(4.0, true));
  EXPECT_EQ(answer(11), std::pair(4.0, false));
}

TEST(WhatIf, ItListsTheArcsThatChangeMostAndTheDemandsThatAreCutOff) {
  const WhatIf result =
      what_if(diamond({{"AD", 4}, {"BD", 2}}), {}, {{RemoveArc{"BD"}, add_arc({"AD", 5})}}, {});
  ASSERT_EQ(result.arcs.size(), 3);
  EXPECT_EQ(result.arcs[0].utilization, (std::array{0.0, 0.8, 0.8}));
  EXPECT_EQ(result.arcs[1].arc + " " + result.arcs[2].arc, "BD AB");
  EXPECT_EQ(result.after.moved, std::vector{DemandId{0}});
  EXPECT_EQ(result.after.cut_off, std::vector{DemandId{1}});
}

}  // namespace

}  // namespace fluxo::testing

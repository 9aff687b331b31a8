#include "solver/live/repair/repair.h"

#include <gtest/gtest.h>

#include "solver/analysis/what_if.h"
#include "solver/live/moves/choose_moves.h"
#include "solver/live/repair/relief.h"
#include "solver/model/input_error.h"
#include "solver/search/response/rising_response.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"
#include "tests/solver/random_changes.h"

namespace fluxo::testing {
namespace {

TEST(Repair, KeepsTheRoutingValidAndEveryPathThatStillIs) {
  int batches = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Network network = random_network(random);
    Routing routing = first_routing(network);
    for (int step = 0; step < 150; ++step) {
      const std::optional<EditedNetwork> next = try_random_batch(network, random);
      if (!next) {
        continue;
      }
      const Routing before = routing;
      network = next->network;
      repair(network, {}, next->touched, routing);
      expect_valid(network, routing, routing.figures(network, {}));
      network.demands().for_each([&](DemandId id, const Demand& demand) {
        if (std::ranges::count(allowed_paths(network, demand),
                               copy_of(before[id].installed.path())) == 1 &&
            std::ranges::count(next->touched.removed_demands, id) == 0) {
          EXPECT_TRUE(routing[id].installed.same_paths(before[id].installed));
        }
      });
      ++batches;
    }
  }
  EXPECT_GT(batches, 3000);
}

TEST(Repair, HigherPriorityChoosesFirst) {
  const Network network =
      changed(diamond({{"AD1", 9}, {"AD2", 6}}), {SetDemand{{.name = "AD2", .priority = 1}}});
  const Routing routing = first_routing(network);
  EXPECT_EQ(path_of(network, routing, "AD2"), "AB BD");
  EXPECT_EQ(path_of(network, routing, "AD1"), "AC CD");
}

TEST(Repair, ANewNetworkKeepsRoutesByNameThoughTheirSlotsDiffer) {
  const Network old_network = diamond({{"AD"}});
  Routing old_routing;
  old_routing.route(old_network, DemandId{0}, Path{ArcId{2}, ArcId{3}});
  const Network network = sketch("DCBA", {{"CD"}, {"AD"}, {"AC"}}, {{"CD"}, {"AD"}});
  carry_over(old_network, old_routing, network, {}, old_routing);
  EXPECT_EQ(path_of(network, old_routing, "AD"), "AC CD");
}

TEST(Repair, AMoveFoundForAnEarlierNetworkIsDroppedIfItsPathBroke) {
  const Network network = changed(diamond({{"AD"}}), {UpdateArc{{.name = "CD", .down = true}}});
  Routing routing = first_routing(network);
  const std::vector<Move> moves{{DemandId{0}, Installed(Path{ArcId{2}, ArcId{3}})},
                                {DemandId{5}, Installed(Path{ArcId{0}})}};
  EXPECT_TRUE(make_moves(network, moves, routing).empty());
  EXPECT_EQ(path_of(network, routing, "AD"), "AB BD");
}

TEST(Repair, ANewDemandDoesNotInheritThePathOfTheOneWhoseSlotItTakes) {
  const Network old_network = sketch("AB", {{"AB1", 10, 1}, {"AB2", 100, 2}}, {{"ABsmall", 1}});
  Routing routing = first_routing(old_network);
  const std::vector<Change> changes{RemoveDemand{"ABsmall"}, add_demand({"ABlarge", 50})};
  const auto [network, touched] = apply_changes(old_network, changes);
  repair(network, {}, touched, routing);
  EXPECT_EQ(path_of(network, routing, "ABlarge"), "AB2");
}

TEST(Repair, UnderMaxUtilizationNeitherPlacingNorRelievingTradesThePeakForOverload) {
  const Network network = sketch("AB", {{"AB1", 100}, {"AB2", 4}}, {{"ABx", 100}, {"ABy", 10}});
  const Policy policy{.objective = Objective::kMaxUtilization};
  Routing routing = first_routing(network, policy);
  const std::vector all{DemandId{0}, DemandId{1}};
  relieve(network, policy, all, {}, routing);
  EXPECT_EQ(path_of(network, routing, "ABy"), "AB1");
  relieve(network, {.min_gain = 0.5}, all, {}, routing);
  EXPECT_EQ(path_of(network, routing, "ABy"), "AB1") << "overload would fall from 10 to 6";
  relieve(network, {}, all, {}, routing);
  EXPECT_EQ(path_of(network, routing, "ABy"), "AB2");
}

TEST(Calm, OneMoveGoesToThePeakAndNotToTheLargestArc) {
  const Network network =
      sketch("ABCD", {{"AB1", 10}, {"AB2", 100, 2}, {"CD1", 1000}, {"CD2", 10000, 2}},
             {{"AB", 9.5}, {"CD", 800}});
  const Policy policy{.objective = Objective::kMaxUtilization};
  const Routing cheapest = first_routing(network);
  Team team(1);
  const Problem problem(network, Policy(), cheapest);
  const Assignment target(problem, solve(network, policy, {}).routing, team);
  EXPECT_EQ(choose_moves({problem, cheapest, team}, target, policy, 1, {1}, {})
                .figures({})
                .max_utilization,
            0.8);
}

TEST(Calm, ALimitedBudgetGoesToTheMovesThatGainMost) {
  const Network network = diamond({{"AD1", 1}, {"AD2", 4}, {"AD3", 2}});
  Routing dear;
  for (const DemandId id : network.demands().slots()) {
    dear.route(network, id, Path{ArcId{2}, ArcId{3}});
  }
  Team team(1);
  const Problem problem(network, Policy(), dear);
  const Assignment current(problem, dear, team);
  const Assignment target(problem, solve(network, {}, {}).routing, team);
  const std::vector<Move> moves = choose_moves(current, target, {}, 0, {2}, {}).moves_from(current);
  ASSERT_EQ(moves.size(), 2);
  EXPECT_EQ(moves[0].demand, DemandId{1});
  EXPECT_EQ(moves[1].demand, DemandId{2});
}

TEST(Placing, WithADrawnGuideACommodityPaysNoMoreThanOneTenTimesAsLarge) {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Network network = random_network(
        random, {.nodes = 15, .arcs = 70, .demands = 400, .most_capacity = 150, .oddness = 0.02});
    const Graph& graph = network.graph();
    const Goal goal = blend_goal(CongestionCurve(), static_cast<double>(seed % 2), 20);
    RisingResponse rising(graph, goal);
    BestResponse plain(graph, goal);
    PerArc<double> loads(graph.arc_count());
    network.demands().for_each([&](DemandId id, const Demand& demand) {
      Path path;
      Path best;
      Commodity larger = Commodity::of(demand, id);
      larger.volume *= 10;
      plain.lift(larger, {}, loads);
      const double least = plain.find(best);
      plain.lift(Commodity::of(demand, id), {}, loads);
      ASSERT_EQ(rising.find(Commodity::of(demand, id), loads, path), least < kInfinity) << seed;
      ASSERT_LE(plain.price(path), least * (1 + 1e-4)) << seed;
      for (const ArcId arc : path) {
        loads[arc] += demand.volume;
      }
    });
  }
}

TEST(Placing, DemandsThatShareASourceAreSoughtBackwardsAndStayValid) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    std::vector<Change> demands;
    demands.reserve(12);
    for (int i = 0; i < 12; ++i) {
      demands.emplace_back(AddDemand{{.name = fmt::format("d{}", i),
                                      .source = "n0",
                                      .target = fmt::format("n{}", i % 6),
                                      .volume = 1 + i % 4}});
    }
    const Network network = changed(
        random_network(random, {.nodes = 6, .arcs = 18, .demands = 0, .oddness = 0.15}), demands);
    const Routing routing = first_routing(network);
    expect_valid(network, routing, routing.figures(network, {}));
  }
}

TEST(Placing, ANewDemandKeepsToTheCeilingOnUtilisation) {
  const Network network = diamond({{"AD1", 5}, {"AD2", 4}});
  EXPECT_EQ(path_of(network, first_routing(network), "AD2"), "AB BD");
  EXPECT_EQ(path_of(network, first_routing(network, {.utilization_ceiling = 0.8}), "AD2"), "AC CD");
}

TEST(WhatIf, ImmediateRepairsOnlyBrokenPathsAndAfterOptimises) {
  const WhatIf result = what_if(diamond({{"AD1", 4}, {"AD2", 5}}), {}, {{ScaleDemands{2}}}, {});
  EXPECT_EQ(result.before.summary.cost, 18);
  EXPECT_EQ(result.immediate.summary.overload, 16);
  EXPECT_EQ(result.immediate.moved.size(), 0);
  EXPECT_EQ(result.after.summary.cost, 52);
  EXPECT_EQ(result.after.summary.overload, 0);
  EXPECT_EQ(result.after.moved.size(), 1);
}

}  // namespace
}  // namespace fluxo::testing

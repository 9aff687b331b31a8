#include <gtest/gtest.h>

#include "solver/analysis/compare.h"
#include "solver/analysis/headroom.h"
#include "solver/model/igp/encoding.h"
#include "solver/paths/path_check.h"
#include "tests/solver/slow_igp.h"

namespace fluxo::testing {
namespace {

void expect_follows_igp(const Network& network, const Routing& routing) {
  const SlowIgp igp(network);
  PerArc<double> loads(network.graph().arc_count());
  std::size_t routed = 0;
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    const bool travels =
        has_both_ends(network, demand) && igp.reaches(demand.source, demand.target);
    ASSERT_EQ(routing[id].routed(), travels) << demand.name;
    routed += travels ? 1U : 0U;
    for (const auto& [arc, share] :
         travels ? igp.shares(demand.source, demand.target) : ArcShares()) {
      EXPECT_NEAR(routing[id].footprint().share_on(arc), share, 1e-12) << demand.name;
      loads[arc] += share * demand.volume;
    }
  });
  EXPECT_EQ(routing.tally().routed_demands, routed);
  for (const ArcId arc : loads.ids()) {
    EXPECT_NEAR(routing.load(arc), loads[arc], 1e-9 * (1 + loads[arc]));
  }
}

//   A --> B --> D      Three paths of equal length. A halves the demand, and B its half.
//   A --> C --> D      B has two arcs to D.
TEST(Igp, SplitsAtEachNodeAndNotOverWholePaths) {
  const Network network = sketch("ABCD", {{"AB"}, {"BD"}, {"BD2"}, {"AC"}, {"CD"}}, {{"AD", 8}});
  const Routing routing = solve(network, {}, {.method = Method::kIgp}).routing;
  EXPECT_EQ(routing.loads(network.graph()), (PerArc<double>{4, 2, 2, 4, 4}));
}

TEST(Igp, MetricsThatDifferOnlyByRoundingTie) {
  const Network network =
      sketch("ABC", {{"AB", 10, 0.1}, {"BC", 10, 0.2}, {"AC", 10, 0.3}}, {{"AC", 8}});
  EXPECT_EQ(solve(network, {}, {.method = Method::kIgp}).routing.loads(network.graph()),
            (PerArc<double>{4, 4, 4}));
}

TEST(Igp, EqualsTheSlowOneThroughAnyChange) {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Situation situation = solved(random_igp_network(random), {}, {.method = Method::kIgp});
    expect_follows_igp(situation.network, situation.routing);
    for (int step = 0; step < 8; ++step) {
      if (const std::optional<EditedNetwork> edited = try_random_batch(situation.network, random)) {
        situation.network = edited->network;
        react(situation.network, situation.policy, edited->touched, situation.routing);
      }
      expect_follows_igp(situation.network, situation.routing);
    }
  }
}

TEST(Igp, ItsHeadroomIsExact) {
  const Situation igp = solved(diamond({{"AD", 4}, {"AB", 1}}), {}, {.method = Method::kIgp});
  const Headroom headroom = find_headroom(igp, {}, {});
  EXPECT_DOUBLE_EQ(headroom.growth.value().found, 2);
  ASSERT_EQ(headroom.bottlenecks.size(), 1);
  EXPECT_EQ(igp.network.arcs()[headroom.bottlenecks[0].arc].name, "AB");
  EXPECT_DOUBLE_EQ(headroom.bottlenecks[0].upgraded.value().found, 2.5);
}

TEST(Segments, AListForcesItsPathAndNoShorterOneDoes) {
  std::size_t longest = 0;
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = random_igp_network(random).under({.max_segments = kMostSegments});
    const SlowIgp igp(network);
    network.demands().for_each([&](DemandId, const Demand& demand) {
      for (const Path& path : all_paths(network, demand)) {
        Path list;
        encode(network.graph(), path, list);
        EXPECT_EQ(list.size(), igp.fewest_segments(path));
        EXPECT_EQ(igp.shares(list), whole(path));
        EXPECT_TRUE(forces(network.graph(), list, path));
        longest = std::max(longest, list.size());
      }
    });
  }
  EXPECT_GT(longest, 3);
}

// The IGP sends all 16 through B. CSPF sends the 6 that way, and Fluxo the two 5s.
TEST(Compare, EachWayHasItsOwnFigures) {
  const Network network = diamond({{"AD", 6}, {"AD2", 5}, {"AD3", 5}});
  const SolveOptions options{.iterations = 200};
  const auto [igp, cspf, fluxo] = compare(solved(network, {}, options), options);
  EXPECT_DOUBLE_EQ(igp.summary.max_utilization, 1.6);
  EXPECT_DOUBLE_EQ(igp.growth.value(), 1 / 1.6);
  EXPECT_EQ(igp.steered_demands, 0);
  EXPECT_EQ(cspf.summary.cost, 6 * 2 + 10 * 4);
  EXPECT_EQ(cspf.steered_demands, 2);
  EXPECT_EQ(fluxo.summary.cost, 10 * 2 + 6 * 4);
  EXPECT_EQ(fluxo.steered_demands, 1);
  EXPECT_EQ(fluxo.most_segments, 2);
  EXPECT_NEAR(cspf.growth.value(), 1, 1e-3);
  EXPECT_NEAR(fluxo.growth.value(), 1, 1e-3);
  EXPECT_DOUBLE_EQ(fluxo.worst_failure.value().summary.max_utilization, 1.6);
}

}  // namespace
}  // namespace fluxo::testing

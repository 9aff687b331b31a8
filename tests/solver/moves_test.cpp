#include <gtest/gtest.h>

#include "solver/analysis/solve.h"
#include "solver/live/moves/choose_moves.h"
#include "solver/live/repair/rerouting.h"
#include "solver/live/rollout/detours.h"
#include "solver/live/rollout/transition.h"
#include "solver/live/shedding/admission.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"

namespace fluxo::testing {
namespace {

bool is_safe(const Network& network, const Routing& from, const Routing& to) {
  return transition_of({network, from, network, to}).rollout.unsafe.empty();
}

// Each demand on the one arc that the list gives it.
Routing on_arcs(const Network& network, const std::vector<std::size_t>& arcs) {
  Routing routing;
  for (const DemandId id : network.demands().slots()) {
    routing.route(network, id, Path{id_at<ArcId>(arcs[index(id)])});
  }
  return routing;
}

// Two routings that fit, and that fill arcs to the brim with different demands.
struct Brimful {
  explicit Brimful(std::uint64_t seed)
      : random(seed),
        network(random_network(
            random, {.nodes = 8, .arcs = 50, .demands = 60, .most_capacity = 22, .oddness = 0})),
        from(first_routing(network)),
        to(solve(network, {}, {.iterations = 10}).routing) {}

  bool fits() const { return !from.overloads(network.graph()) && !to.overloads(network.graph()); }

  Random random;
  Network network;
  Routing from;
  Routing to;
};

TEST(SafeMoves, FromARoutingThatFitsOnlyMovesWithASafeOrderAreChosenOrFollowed) {
  int unsafe = 0;
  int gained = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    const Brimful pair(seed);
    if (!pair.fits() || is_safe(pair.network, pair.from, pair.to)) {
      continue;
    }
    ++unsafe;
    Routing followed = pair.from;
    follow(pair.network, {}, rerouting_between(pair.from, pair.to), {{.safe = true}}, followed);
    EXPECT_TRUE(is_safe(pair.network, pair.from, followed));

    Team team(1);
    const Problem problem(pair.network, Policy(), pair.from);
    const Assignment current(problem, pair.from, team);
    const Assignment next = choose_moves(current, Assignment(problem, pair.to, team), {}, 0,
                                         {.price = 1e-4, .safe = true}, {});
    Routing chosen = pair.from;
    gained += follow(pair.network, {}, {next.moves_from(current)}, {}, chosen) ? 1 : 0;
    EXPECT_TRUE(is_safe(pair.network, pair.from, chosen));
  }
  EXPECT_GT(unsafe, 10);
  EXPECT_GT(gained, unsafe / 3);
}

TEST(SafeMoves, AnUnsafeSwapIsTakenOnlyToEndAnOverload) {
  for (const double volume : {10.0, 11.0}) {
    const Network network =
        sketch("AB", {{"AB0", 10, 2}, {"AB1", 12, 1}}, {{"ABx", volume}, {"ABy", 7}});
    Routing routing = on_arcs(network, {0, 1});
    const Rerouting swap = rerouting_between(routing, on_arcs(network, {1, 0}));
    EXPECT_EQ(follow(network, {}, swap, {{.safe = true}}, routing).has_value(), volume > 10);
  }
}

TEST(Detours, ASwapWaitsOnAThirdPathIfThatHasRoom) {
  for (const double third : {7.0, 6.0}) {
    const Network network =
        sketch("AB", {{"AB0"}, {"AB1"}, {"AB2", third}}, {{"ABx", 8}, {"ABy", 7}});
    const auto stopover =
        find_stopover(network, on_arcs(network, {0, 1}), on_arcs(network, {1, 0}));
    ASSERT_EQ(stopover.has_value(), third == 7);
    if (stopover) {
      EXPECT_EQ(path_of(network, stopover->routing, "ABy"), "AB2");
    }
  }
}

TEST(Detours, BothWaysOfAStopoverAreSafe) {
  int unsafe = 0;
  int mended = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    const Brimful pair(seed);
    if (!pair.fits()) {
      continue;
    }
    const bool safe = is_safe(pair.network, pair.from, pair.to);
    unsafe += safe ? 0 : 1;
    if (const std::optional<Stopover> stopover = find_stopover(pair.network, pair.from, pair.to)) {
      ++mended;
      EXPECT_FALSE(safe);
      expect_true_figures(pair.network, stopover->routing,
                          stopover->routing.figures(pair.network, {}));
      EXPECT_TRUE(is_safe(pair.network, pair.from, stopover->routing));
      EXPECT_TRUE(is_safe(pair.network, stopover->routing, pair.to));
    }
  }
  EXPECT_GT(mended, unsafe / 4);
}

TEST(Calm, AMoveThatDoesNotPayIsNotMadeBesideOneThatDoes) {
  const Network network =
      sketch("ABC", {{"AB0", 10, 2}, {"AB1", 10, 1}, {"AC0", 10, 1.0001}, {"AC1", 10, 1}},
             {{"AB"}, {"AC"}});
  Team team(1);
  const Routing routing = on_arcs(network, {0, 2});
  const Problem problem(network, Policy(), routing);
  const Assignment current(problem, routing, team);
  const Assignment target(problem, on_arcs(network, {1, 3}), team);
  const auto moves_at = [&](double price) {
    return choose_moves(current, target, {}, 0, {.price = price}, {}).differences(current).size();
  };
  EXPECT_EQ(moves_at(move_price({}, problem)), 1);
  EXPECT_EQ(moves_at(move_price({.min_gain = 0}, problem)), 2);
}

TEST(Calm, ALargeOverloadIsRelievedInFullAndOtherMovesJoinOnlyIfTheyPay) {
  constexpr std::size_t kRoom = 20'000;
  constexpr std::size_t kExcess = 4000;
  std::vector<Change> many;
  many.reserve(kRoom + kExcess);
  for (std::size_t i = 0; i < kRoom + kExcess; ++i) {
    many.emplace_back(add_demand({fmt::format("AB{}", i)}));
  }
  for (const double dear : {1.000001, 9.0}) {
    const Network network = changed(
        sketch("ABC", {{"AB0", kRoom, 1}, {"AB1", 1e6, 2}, {"AC0", 1e6, dear}, {"AC1", 1e6, 1}},
               {{"AC", 1000}}),
        many);
    std::vector<std::size_t> arcs(1 + kRoom + kExcess);
    arcs[0] = 2;
    Team team(1);
    const Routing routing = on_arcs(network, arcs);
    const Problem problem(network, Policy(), routing);
    const Assignment current(problem, routing, team);
    const Assignment relief = choose_relief(current, {}, {}, {});
    EXPECT_TRUE(relief.figures({}).fits());
    EXPECT_EQ(relief.differences(current).size(), kExcess);

    arcs[0] = 3;
    std::fill_n(arcs.begin() + 1, kExcess, 1);
    const Assignment next = choose_moves(current, {problem, on_arcs(network, arcs), team}, {}, 0,
                                         {.price = move_price({}, problem)}, {});
    EXPECT_TRUE(next.figures({}).fits());
    EXPECT_EQ(next.differences(current).size(), kExcess + (dear > 2 ? 1 : 0));
  }
}

TEST(Calm, ASlightOverloadIsRelievedByTheDemandThatLosesLeast) {
  const Network network =
      sketch("AB", {{"AB0", 10, 1}, {"AB1", 10, 5}}, {{"ABbig", 9}, {"ABsmall", 1}});
  Routing routing = first_routing(network);
  const auto [next, touched] =
      apply_changes(network, std::vector<Change>{SetDemand{{.name = "ABbig", .volume = 9.2}}});
  react(next, {}, touched, routing);
  EXPECT_EQ(path_of(next, routing, "ABbig"), "AB0");
  EXPECT_EQ(path_of(next, routing, "ABsmall"), "AB1");
}

constexpr auto kShed = OverloadAction::kShed;

TEST(Rescue, AMoveThatKeepsADemandCarriedIgnoresTheLimit) {
  // ABx fits only on AB0, where ABy is the first to keep its place.
  const Network network = sketch("AB", {{"AB0", 10, 1}, {"AB1", 10, 2}}, {{"ABx", 3}, {"ABy", 6}});
  const Network pinned = changed(network, {constrain("ABx", {.pinned_arcs = {{"AB0"}}})});
  const Policy policy{.max_moves = 0, .on_overload = kShed};
  Routing routing = first_routing(pinned, policy);
  const auto [next, touched] =
      apply_changes(pinned, std::vector<Change>{SetDemand{{.name = "ABx", .volume = 5}}});
  EXPECT_TRUE(react(next, policy, touched, routing).chosen.empty());
  EXPECT_EQ(routing.tally().shed_demands, 0);
  EXPECT_EQ(path_of(next, routing, "ABy"), "AB1");
}

TEST(Rescue, NoMoveIsForcedForANewcomerThoughAnotherDemandIsRescued) {
  const Network network =
      changed(sketch("ABCD", {{"AB0", 10, 1}, {"AB1", 10, 2}, {"CD0", 10, 1}, {"CD1", 6, 2}},
                     {{"ABx", 3}, {"ABy", 6}, {"CDz", 6}}),
              {constrain("ABx", {.pinned_arcs = {{"AB0"}}})});
  const Policy policy{.max_moves = 0, .on_overload = kShed};
  Routing routing = first_routing(network, policy);
  const auto [next, touched] = apply_changes(
      network,
      std::vector<Change>{SetDemand{{.name = "ABx", .volume = 5}}, add_demand({"CDnew", 7})});
  react(next, policy, touched, routing);
  EXPECT_EQ(routing.shed_demands(), std::vector{demand_named(next, "CDnew")});
  EXPECT_EQ(path_of(next, routing, "CDz"), "CD0");
}

TEST(Rescue, ADrainInterruptsNoDemandThatALaterSearchCouldCarry) {
  int shedding = 0;
  const Policy policy{.max_moves = 1, .on_overload = kShed};
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network =
        random_network(random, {.arcs = 22, .demands = 14, .most_capacity = 16, .oddness = 0});
    const Routing before = solve(network, policy, {}).routing;
    const auto [drained, touched] = apply_changes(
        network, std::vector<Change>{
                     UpdateArc{{.name = fmt::format("a{}", random.below(22)), .drained = true}}});
    Routing routing = before;
    react(drained, policy, touched, routing);
    Team team(1);
    Budget budget;
    const Routing later =
        admit(drained, policy, routing, Claims(drained, &routing), {}, team, budget).routing;
    for (const DemandId id : routing.shed_demands()) {
      EXPECT_FALSE(before[id].routed() && later[id].routed());
      shedding += before[id].routed() ? 1 : 0;
    }
  }
  EXPECT_GT(shedding, 5);
}

// Adds a copy of the network, with no arc to the others.
void add_island(const Network& island, std::uint64_t number, NetworkEditor& editor) {
  const auto own = [&](const std::string& name) { return fmt::format("{}-{}", number, name); };
  const auto node = [&](NodeId id) { return own(island.nodes()[id].name); };
  island.nodes().for_each([&](NodeId id, const Node&) { editor(AddNode{{.name = node(id)}}); });
  island.arcs().for_each([&](ArcId, const Arc& arc) {
    editor(AddArc{{own(arc.name), node(arc.source), node(arc.target), arc.capacity, arc.cost}});
  });
  island.demands().for_each([&](DemandId id, const Demand& demand) {
    editor(AddDemand{{own(demand.name), node(demand.source), node(demand.target), demand.volume,
                      static_cast<std::int32_t>(index(id) % 2)}});
  });
}

TEST(Shedding, SmallKnotsAreUndoneInALargeNetwork) {
  const Policy policy{.on_overload = kShed};
  NetworkEditor all;
  double least = 0;
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    Random random(seed);
    const Network island = random_network(
        random, {.nodes = 4, .arcs = 12, .demands = 7, .most_capacity = 9, .oddness = 0});
    NetworkEditor alone;
    add_island(island, seed, alone);
    add_island(island, seed, all);
    least += solve(std::move(alone).finish().network, policy, {}).summary.shed_volume;
  }
  EXPECT_GT(least, 50);
  EXPECT_EQ(solve(std::move(all).finish().network, policy, {.iterations = 100}).summary.shed_volume,
            least);
}

}  // namespace
}  // namespace fluxo::testing

#include <gtest/gtest.h>

#include "solver/analysis/solve.h"
#include "solver/live/moves/choose_moves.h"
#include "solver/live/moves/flaps.h"
#include "solver/live/moves/noise_gauge.h"
#include "solver/live/repair/shedding.h"
#include "solver/live/rollout/transition.h"
#include "solver/model/constraints.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"
#include "tests/solver/random_changes.h"
#include "tests/solver/route_table.h"

namespace fluxo::testing {
namespace {

std::optional<EditedNetwork> try_any_batch(const Network& network, Random& random) {
  const auto demand = id_at<DemandId>(random.below(network.demands().slot_count()));
  const auto arc = id_at<ArcId>(random.below(network.arcs().slot_count()));
  if (random.chance(0.7) || !network.demands().contains(demand) || !network.arcs().contains(arc)) {
    return try_random_batch(network, random);
  }
  const std::vector<Change> changes{
      random_constraints(network, network.demands()[demand], Constraint::kMixed, random),
      random_labels(network.arcs()[arc].name, random)};
  return apply_changes(network, std::span(changes).subspan(random.below(2), 1));
}

// No shed demand has a path with room once the lower priorities give way.
void expect_no_needless_shedding(const Network& network, const Routing& routing) {
  EXPECT_FALSE(routing.overloads(network.graph()));
  for (const DemandId id : routing.shed_demands()) {
    const Demand& demand = network.demands()[id];
    PerArc<double> loads(network.arcs().slot_count(), demand.volume);
    network.demands().for_each([&](DemandId other, const Demand& rival) {
      routing[other].footprint().add_to(loads,
                                        rival.priority >= demand.priority ? rival.volume : 0);
    });
    for (const Path& path : allowed_paths(network, demand)) {
      EXPECT_TRUE(std::ranges::any_of(path, [&](ArcId arc) {
        return loads[arc] > network.arcs()[arc].capacity;
      })) << demand.name;
    }
  }
}

// No more than max_moves valid paths change, and only a former backup awaits reprotection. If the
// policy sheds, a path is not valid unless it has room.
void expect_calm(const EditedNetwork& next, const Routing& old, const Routing& routing,
                 const Policy& policy) {
  std::uint64_t chosen = 0;
  next.network.demands().for_each([&](DemandId id, const Demand& demand) {
    if (!routing[id].routed() || !old[id].routed() ||
        std::ranges::count(next.touched.removed_demands, id) > 0) {
      return;
    }
    const std::vector<Path> allowed = allowed_paths(next.network, demand);
    const bool valid = old[id].installed.part_count() <= paths_allowed(policy, demand) &&
                       old[id].installed.all_paths([&](PathView path) {
                         return std::ranges::count(allowed, copy_of(path)) > 0;
                       });
    const auto full = [&](ArcId arc, double share) {
      const double added = std::max(0.0, share - routing[id].footprint().share_on(arc));
      return policy.sheds() &&
             routing.load(arc) + added * demand.volume > next.network.graph().capacity(arc);
    };
    chosen += valid && !old[id].footprint().any_of(full) &&
                      !routing[id].installed.same_paths(old[id].installed)
                  ? 1U
                  : 0U;
    EXPECT_LE(routing[id].installed.part_count(), paths_allowed(policy, demand));
    EXPECT_TRUE(!routing[id].awaits_reprotection ||
                same_path(routing[id].installed.path(), old[id].installed.backup()));
  });
  EXPECT_LE(chosen, policy.max_moves.value_or(chosen));
}

TEST(Live, RandomChangesNeverYieldAnInvalidRoutingOrAnUnsafeStepThatIsNotNamed) {
  std::size_t ordered = 0;
  std::size_t shed = 0;
  std::size_t split = 0;
  for (std::uint64_t seed = 0; seed < 160 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Network network = with_priorities(
        constrained(random_network(random, {.arcs = 18, .demands = 8}), Constraint::kMixed, random),
        random);
    Policy policy{.max_moves = seed % 3 == 0 ? std::nullopt : std::optional(seed % 3 - 1)};
    Routing routing = first_routing(network);
    RouteTable installed;
    installed.follow(network, transition_of({{}, {}, network, routing}));
    for (int step = 0; step < 80 && !HasFailure(); ++step) {
      SCOPED_TRACE(step);
      const std::optional<EditedNetwork> next = try_any_batch(network, random);
      if (!next) {
        continue;
      }
      policy.on_overload = step / 20 % 2 == 1 ? OverloadAction::kShed : OverloadAction::kSpread;
      policy.max_paths = seed < 120 ? 1 : static_cast<std::uint32_t>(4 - step / 7 % 4);
      const Network before = std::exchange(network, next->network);
      const Routing old = routing;
      const Reaction reaction = react(network, policy, next->touched, routing);
      expect_calm(*next, old, routing, policy);
      std::optional<std::span<const DemandId>> slots = reaction.changed;
      if (step % 3 == 0) {
        policy.objective = static_cast<Objective>(random.below(5));
        routing = reoptimize(network, policy, routing, {.iterations = 5}).routing;
        slots.reset();
      }
      expect_valid(network, routing, routing.figures(network, policy));
      if (policy.sheds()) {
        expect_no_needless_shedding(network, routing);
      }
      const Transition transition = transition_of({before, old, network, routing}, slots);
      EXPECT_EQ(transition.entries.size(),
                transition_of({before, old, network, routing}).entries.size());
      expect_honest_rollout(network, routing, transition, installed);
      EXPECT_TRUE(policy.sheds() || routing.tally().shed_demands == 0);
      ordered += static_cast<std::size_t>(transition.rollout.steps.size() > 1);
      shed += routing.tally().shed_demands;
      split += routing.tally().split_demands;
    }
  }
  EXPECT_GT(split, 200);
  EXPECT_GT(ordered, 30);
  EXPECT_GT(shed, 1000);
}

TEST(Rollout, HundredsOfMovesBetweenFullArcsAreOrderedHonestly) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    Random random(seed);
    const Network network = random_network(random, kMedium);
    const Routing from = solve(network, {}, {.iterations = 5}).routing;
    const Routing to =
        solve(network, {.objective = Objective::kCongestion}, {.iterations = 5}).routing;
    RouteTable installed;
    installed.follow(network, transition_of({{}, {}, network, from}));
    expect_honest_rollout(network, to, transition_of({network, from, network, to}), installed);
  }
}

// Three parallel arcs of capacity 10. Each list gives the arc of each demand.
Rollout rollout_between(std::initializer_list<DemandSketch> demands,
                        const std::vector<std::size_t>& from, const std::vector<std::size_t>& to) {
  const Network network = sketch("AB", {{"AB0"}, {"AB1"}, {"AB2"}}, demands);
  std::array<Routing, 2> routings;
  for (const DemandId id : network.demands().slots()) {
    routings[0].route(network, id, Path{id_at<ArcId>(from[index(id)])});
    routings[1].route(network, id, Path{id_at<ArcId>(to[index(id)])});
  }
  return transition_of({network, routings[0], network, routings[1]}).rollout;
}

using Steps = std::vector<std::vector<std::uint32_t>>;

TEST(Rollout, ADemandWaitsUntilItsRoomIsFree) {
  const Rollout rollout = rollout_between({{"ABx", 8}, {"ABy", 7}}, {0, 1}, {1, 2});
  EXPECT_EQ(rollout.steps, (Steps{{1}, {0}}));
  EXPECT_TRUE(rollout.unsafe.empty());
}

TEST(Rollout, ADemandThatMakesNoRoomDoesNotTakeTheRoomThatASwapNeeds) {
  const Rollout rollout =
      rollout_between({{"ABx", 4}, {"ABy", 4}, {"ABz", 5}, {"ABw", 6}}, {0, 1, 2, 0}, {1, 0, 1, 0});
  EXPECT_EQ(rollout.steps, (Steps{{0}, {1}, {2}}));
  EXPECT_TRUE(rollout.unsafe.empty());
}

TEST(Rollout, ASwapWithNoRoomNamesTheArcThatSuffersLeast) {
  const Rollout rollout =
      rollout_between({{"ABx", 8}, {"ABy", 7}, {"ABz", 1}}, {0, 1, 0}, {1, 0, 0});
  ASSERT_EQ(rollout.unsafe.size(), 1);
  EXPECT_EQ(rollout.unsafe[0].arc, ArcId{1});
  EXPECT_EQ(rollout.unsafe[0].utilization, 1.5);
}

// ABx on the drained arc fits only on AB2, which ABy must leave first.
TEST(Rollout, ADrainMakesRoomFirst) {
  const Network network =
      sketch("AB", {{"AB1", 10, 1}, {"AB2", 10, 2}, {"AB3", 6, 3}}, {{"ABx", 9}, {"ABy", 6}});
  const Routing before = first_routing(network);
  const auto [drained, touched] =
      apply_changes(network, std::vector<Change>{UpdateArc{{.name = "AB1", .drained = true}}});
  Routing routing = before;
  react(drained, {.max_moves = 1}, touched, routing);
  const Rollout rollout = transition_of({network, before, drained, routing}).rollout;
  EXPECT_EQ(rollout.steps, (Steps{{1}, {0}}));
  EXPECT_TRUE(rollout.unsafe.empty());
}

// The least volume shed at each priority, from the highest, of all routings that fit.
void find_least_shed(const Network& network, std::size_t slot, const PerArc<double>& loads,
                     std::array<double, 3> shed, std::array<double, 3>& least) {
  if (slot == network.demands().size()) {
    least = std::min(least, shed);
    return;
  }
  const Demand& demand = network.demands()[id_at<DemandId>(slot)];
  const std::vector<Path> paths = allowed_paths(network, demand);
  for (const Path& path : paths) {
    PerArc<double> more = loads;
    if (std::ranges::all_of(path, [&](ArcId arc) {
          return (more[arc] += demand.volume) <= network.arcs()[arc].capacity;
        })) {
      find_least_shed(network, slot + 1, more, shed, least);
    }
  }
  shed.at(static_cast<std::size_t>(2 - demand.priority)) += paths.empty() ? 0 : demand.volume;
  find_least_shed(network, slot + 1, loads, shed, least);
}

TEST(Shedding, EqualsBruteForceOnTinyNetworks) {
  int shedding = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = with_priorities(
        constrained(random_network(random, {.arcs = 16, .demands = 7, .most_capacity = 9}),
                    Constraint::kMixed, random),
        random);
    const auto [routing, summary, proof] =
        solve(network, {.on_overload = OverloadAction::kShed}, {});
    expect_valid(network, routing, summary);
    std::array<double, 3> shed{};
    for (const DemandId id : routing.shed_demands()) {
      shed.at(static_cast<std::size_t>(2 - network.demands()[id].priority)) +=
          network.demands()[id].volume;
    }
    std::array least{kInfinity, kInfinity, kInfinity};
    find_least_shed(network, 0, PerArc<double>(network.arcs().size()), {}, least);
    EXPECT_EQ(shed, least);
    EXPECT_EQ(summary.overload, 0);
    EXPECT_EQ(summary.shed_volume, shed[0] + shed[1] + shed[2]);
    EXPECT_EQ(summary.fit, summary.shed_demands > 0 ? Fit::kDoesNotFit : Fit::kFits);
    shedding += summary.shed_demands > 0 ? 1 : 0;
  }
  EXPECT_GT(shedding, 100);
}

TEST(Shedding, TheSearchCarriesMoreThanTheFirstAnswer) {
  Random random(3);
  const Network network = with_priorities(random_network(random, kMedium), random);
  const Policy policy{.on_overload = OverloadAction::kShed};
  const Routing first = first_routing(network, policy);
  const Solution best = reoptimize(network, policy, first, {.iterations = 300});
  expect_true_figures(network, best.routing, best.summary);
  EXPECT_EQ(best.summary.overload, 0);
  EXPECT_TRUE(Claims(network).sheds_less(best.routing, first));
}

TEST(Shedding, ANewDemandDisplacesALowerPriorityAndNotItsOwn) {
  const Policy policy{.on_overload = OverloadAction::kShed};
  const Network network = sketch("AB", {{"AB"}}, {{"ABold", 6}});
  for (const int priority : {0, 1}) {
    Routing routing = first_routing(network, policy);
    const auto [next, touched] =
        apply_changes(network, std::vector<Change>{AddDemand{{"new", "A", "B", 7, priority}}});
    react(next, policy, touched, routing);
    EXPECT_EQ(routing.shed_demands(),
              std::vector{demand_named(next, priority == 0 ? "new" : "ABold")});
  }
}

TEST(Calm, ALimitedChoiceKeepsToItsLimitAndOffHeldArcs) {
  std::size_t moves = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Network network = random_network(random, kRoomy);
    const Policy policy{.objective = static_cast<Objective>(1 + seed % 3)};
    Team team(1);
    const Routing routing = first_routing(network);
    const Problem problem(network, Policy(), routing);
    const Assignment current(problem, routing, team);
    const Assignment target(problem, solve(network, policy, {.iterations = 10}).routing, team);
    const MoveLimits limits{seed % 2 == 0 ? std::optional(3) : std::nullopt,
                            {ArcId{3}, ArcId{10}, ArcId{20}, ArcId{41}}};
    const Assignment next = choose_moves(current, target, policy, 1, limits, {});
    EXPECT_LE(next.differences(current).size(), limits.max_moves.value_or(problem.size()));
    for (const CommodityId id : next.differences(current)) {
      for (const ArcId arc : limits.held) {
        EXPECT_LE(std::ranges::count(next[id], arc), std::ranges::count(current[id], arc));
      }
      ++moves;
    }
  }
  EXPECT_GT(moves, 60);
}

TEST(Flaps, OnlyAnArcThatFailsAgainSoonIsHeldAndForTwiceAsLongAsItStayedUp) {
  const Network up = diamond({});
  const Network down = changed(up, {UpdateArc{{.name = "AB", .down = true}}});
  const auto at = [](int seconds) { return Clock::time_point(std::chrono::seconds(seconds)); };
  Flaps flaps;
  const auto flap = [&](int fails, int returns) {
    flaps.observe(up, down, 5, at(fails));
    flaps.observe(down, up, 5, at(returns));
    return flaps.held(up, at(returns));
  };
  EXPECT_TRUE(flap(0, 1).arcs.empty());
  EXPECT_EQ(flap(2, 3).until, at(3 + 5));
  EXPECT_EQ(flap(23, 24).until, at(24 + 40));
  EXPECT_EQ(flaps.held(up, at(63)).arcs, ArcSet{ArcId{0}});
  EXPECT_TRUE(flaps.held(up, at(64)).arcs.empty());
  EXPECT_TRUE(flap(100, 101).arcs.empty());
}

TEST(NoiseGauge, SmallStepsBackAndForthAreNoiseAndGrowthOrAJumpIsNot) {
  Network network = diamond({{"AD1", 100}, {"AD2", 100}});
  NoiseGauge gauge;
  const auto noise_at = [&](double volume) {
    network = changed(network, {SetDemand{{.name = "AD1", .volume = volume}}});
    return gauge.observe(network, {});
  };
  EXPECT_EQ(noise_at(98) + noise_at(99) + noise_at(100), 0);
  EXPECT_NEAR(noise_at(99), 0.005, 1e-4);
  noise_at(110);
  EXPECT_EQ(noise_at(100), 0.008);
  EXPECT_EQ(noise_at(50) + noise_at(51), 0);
}

}  // namespace

}  // namespace fluxo::testing

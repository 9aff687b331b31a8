#include <gtest/gtest.h>

#include "solver/analysis/explanation.h"
#include "solver/analysis/headroom.h"
#include "solver/analysis/pareto.h"
#include "solver/live/moves/move_price.h"
#include "tests/solver/random_changes.h"

namespace fluxo::testing {
namespace {

// The demand's parts, such as "62.5% AB BD, 37.5% AC CD".
std::string parts_of(const Network& network, const Routing& routing, std::string_view demand) {
  std::vector<std::string> parts;
  for (const Part& part : routing[demand_named(network, demand)].installed.parts()) {
    parts.push_back(fmt::format("{:.4g}%", 100 * part.share));
    for (const ArcId arc : part.arcs) {
      parts.back() += " " + network.arcs()[arc].name;
    }
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

// Four parallel arcs from A to B, each dearer than the one before.
Network bundle(std::initializer_list<DemandSketch> demands) {
  return sketch("AB", {{"AB1", 10, 1}, {"AB2", 8, 2}, {"AB3", 7, 3}, {"AB4", 10, 4}}, demands);
}

Solution solve_briefly(const Network& network, const Policy& policy) {
  return solve(network, policy, {.iterations = 200});
}

TEST(Splits, ADemandTooLargeForAnyPathFillsTheCheapestOnesExactly) {
  const Network network = diamond({{"AD", 16}});
  EXPECT_EQ(solve_briefly(network, {}).summary.fit, Fit::kDoesNotFit);
  const auto [routing, summary, proof] = solve_briefly(network, {.max_paths = 2});
  EXPECT_EQ(parts_of(network, routing, "AD"), "62.5% AB BD, 37.5% AC CD");
  EXPECT_EQ(summary.fit, Fit::kFits);
  EXPECT_EQ(summary.split_demands, 1);
  EXPECT_LT(summary.gap().value(), 1e-4);
}

TEST(Splits, ADemandTakesNoMorePathsThanItsOwnLimitOrElseThePolicys) {
  const Network network = bundle({{"AB", 28}});
  const Policy policy{.objective = Objective::kMaxUtilization, .max_paths = 4};
  EXPECT_NEAR(solve_briefly(network, policy).summary.max_utilization, 0.8, 1e-4);
  const Network limited = changed(network, {constrain("AB", {.max_paths = 2})});
  EXPECT_NEAR(solve_briefly(limited, policy).summary.max_utilization, 1.4, 1e-4);
  EXPECT_EQ(solve_briefly(limited, {}).summary.split_demands, 1);
}

TEST(Splits, NoShareIsBelowOnePercent) {
  const Network network = diamond({{"AD", 10.01}});
  EXPECT_EQ(parts_of(network, solve_briefly(network, {.max_paths = 2}).routing, "AD"),
            "99% AB BD, 1% AC CD");
}

// Filling the cheap path with half of the small demand saves 2 of 26.
TEST(Splits, ASplitMustGainMoreThanMinGain) {
  const Network network = diamond({{"AD", 9}, {"AD2", 2}});
  EXPECT_EQ(solve_briefly(network, {.min_gain = 0.07, .max_paths = 2}).summary.split_demands, 1);
  EXPECT_EQ(solve_briefly(network, {.min_gain = 0.08, .max_paths = 2}).summary.split_demands, 0);
}

TEST(Splits, AProtectedDemandKeepsOnePathAndMayNotAskForMore) {
  const Network network =
      changed(diamond({{"AD", 16}}), {constrain("AD", {.protection = Protection::kLink})});
  const auto [routing, summary, proof] = solve_briefly(network, {.max_paths = 2});
  EXPECT_TRUE(routing[DemandId{0}].has_backup());
  EXPECT_EQ(summary.fit, Fit::kDoesNotFit);
  EXPECT_THROW(changed(network, {constrain("AD", {.max_paths = 2})}), InputError);
}

TEST(Splits, AMethodThatCannotSplitIsRefused) {
  for (const Method method : {Method::kGa, Method::kCspf}) {
    EXPECT_THROW(solve(diamond({{"AD"}}), {.max_paths = 2}, {.method = method, .iterations = 1}),
                 InputError);
  }
}

TEST(Splits, AFailureMovesOnlyThePartThatHasFailed) {
  const Policy policy{.max_paths = 3};
  const Situation before = solved(bundle({{"AB", 20}}), policy, {.iterations = 200});
  ASSERT_EQ(parts_of(before.network, before.routing, "AB"), "50% AB1, 40% AB2, 10% AB3");
  const auto after_failure = [&](const std::string& arc) {
    const auto [network, touched] =
        apply_changes(before.network, std::vector<Change>{UpdateArc{{.name = arc, .down = true}}});
    Routing routing = before.routing;
    react(network, policy, touched, routing);
    return parts_of(network, routing, "AB");
  };
  EXPECT_EQ(after_failure("AB3"), "50% AB1, 40% AB2, 10% AB4");
  EXPECT_EQ(after_failure("AB1"), "50% AB4, 40% AB2, 10% AB3");
}

TEST(Splits, ALowerLimitForcesFewerPartsEvenWithNoMovesAllowed) {
  const Situation before = solved(bundle({{"AB", 20}}), {.max_paths = 3}, {.iterations = 200});
  for (const std::uint32_t most : {1U, 2U}) {
    const Situation after = immediately_after(before, {.policy = {.max_paths = most}}).situation;
    EXPECT_EQ(after.routing[DemandId{0}].installed.part_count(), most);
  }
}

TEST(Splits, ALowerLimitLetsTheRemainingPartsLookForRoom) {
  const Network network =
      sketch("AB", {{"AB1", 10, 1}, {"AB2", 10, 2}, {"AB3", 10, 3}, {"AB4", 30, 4}}, {{"AB", 25}});
  const Situation before = solved(network, {.max_paths = 3}, {.iterations = 200});
  ASSERT_EQ(before.routing[DemandId{0}].installed.part_count(), 3);
  EXPECT_TRUE(immediately_after(before, {.policy = {.max_paths = 2}}).situation.summary.fits());
}

TEST(Splits, AnOverloadIsNotPiledOnOneArcToKeepAnotherWithinItsTolerance) {
  Random random(1);
  for (int i = 0; i < 20; ++i) {
    const double narrow = 1 + 9 * random.uniform();
    const double volume = (narrow + 100) * (1.05 + random.uniform() / 4);
    const Network network = sketch("AB", {{"AB1", narrow, 1}, {"AB2", 100, 2}}, {{"AB", volume}});
    const double peak = solve_briefly(network, {.max_paths = 2}).summary.max_utilization;
    EXPECT_NEAR(peak, volume / (narrow + 100), 0.02) << narrow << " " << volume;
  }
}

TEST(Splits, ADemandIsSplitSoonerThanShed) {
  const Policy policy{.on_overload = OverloadAction::kShed, .max_paths = 2};
  const Network network = diamond({{"AD", 16}, {"AD2", 9}});
  EXPECT_EQ(solve_briefly(network, policy).summary.shed_volume, 9);
  EXPECT_EQ(first_routing(diamond({{"AD", 16}}), policy).tally().shed_demands, 0);
}

TEST(Splits, TheQuestionsReckonWithThem) {
  const Policy policy{.max_paths = 2};
  const SolveOptions options{.iterations = 400};
  const Situation situation = solved(diamond({{"AD", 8}}), policy, options);
  ASSERT_EQ(situation.summary.split_demands, 0);

  const Growth growth = find_headroom(situation, {}, options).growth.value();
  EXPECT_NEAR(growth.found, 2.5, 1e-3);
  EXPECT_GE(growth.limit.value(), 2.5 - 1e-9);

  const PathAnswer answer = compute_path(situation, add_demand({"AD2", 11}));
  EXPECT_TRUE(answer.fits);
  EXPECT_EQ(answer.explanation.parts.size(), 2);

  const Front front = find_front(situation.network, policy, options);
  EXPECT_EQ(front.points.front().summary.split_demands, 0);
  EXPECT_EQ(front.points.back().summary.split_demands, 1);
  for (const Front::Point& point : front.points) {
    expect_valid(situation.network, front.routing_at(point), point.summary);
  }
}

Policy random_splitting_policy(std::uint64_t seed, Random& random) {
  Policy policy{.objective = static_cast<Objective>(seed % 5),
                .max_paths = static_cast<std::uint32_t>(1 + random.below(4))};
  if (random.chance(0.3)) {
    policy.utilization_ceiling = 0.3 + 0.6 * random.uniform();
  }
  if (random.chance(0.15)) {
    policy.congestion_ceiling = 10 + 60 * random.uniform();
  }
  return policy;
}

// Its demands are large against its arcs, and the first may always split.
Network random_splitting_network(Random& random) {
  const Network network = constrained(
      random_network(random, {.nodes = 4, .arcs = 12, .demands = 3, .most_capacity = 7}),
      random.chance(0.5) ? Constraint::kHops : Constraint::kMixed, random);
  return changed(network, {constrain("d0", {.pinned_arcs = std::vector<std::string>(),
                                            .protection = Protection::kNone,
                                            .max_paths = 2})});
}

bool few_enough_paths(const Network& network) {
  std::size_t product = 1;
  network.demands().for_each([&](DemandId, const Demand& demand) {
    product *= std::max<std::size_t>(1, allowed_paths(network, demand).size());
  });
  return product <= 40;
}

void expect_no_false_proof(const Policy& policy, const Summary& found,
                           const std::vector<Figures>& routings) {
  EXPECT_LE(found.lower_bound.value_or(0), found.objective_value * (1 + 1e-11));
  for (const Figures& other : routings) {
    const bool within = other.max_utilization <= policy.peak_limit();
    const bool meets_all = within && other.congestion <= policy.congestion_limit();
    ASSERT_FALSE(other.fits() && found.fit == Fit::kDoesNotFit);
    ASSERT_FALSE(within && found.utilization_ceiling == CeilingStatus::kUnreachable);
    ASSERT_FALSE(meets_all && found.congestion_ceiling == CeilingStatus::kUnreachable);
    if (meets_all || (policy.minimises_peak() && !policy.congestion_ceiling)) {
      ASSERT_LE(found.lower_bound.value_or(0), value_under(policy, other) * (1 + 1e-9));
    }
  }
}

TEST(Splits, NoBoundAndNoProofThatTrafficDoesNotFitIsFalse) {
  std::size_t only_splits_fit = 0;
  std::size_t proved = 0;
  std::size_t split = 0;
  std::size_t beaten = 0;
  for (std::uint64_t seed = 0; seed < 1000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = random_splitting_network(random);
    const Policy policy = random_splitting_policy(seed, random);
    if (!few_enough_paths(network)) {
      continue;
    }
    const std::vector<Figures> routings = all_routings(network, policy);
    const auto [routing, summary, proof] = solve(network, policy, {.iterations = 100});
    expect_valid(network, routing, summary);
    expect_no_false_proof(policy, summary, routings);
    // A start with no splits leaves the proofs no hint that there could be any.
    expect_no_false_proof(
        policy, reoptimize(network, policy, first_routing(network), {.iterations = 20}, 0).summary,
        routings);

    Policy shedding = policy;
    shedding.on_overload = OverloadAction::kShed;
    const bool some_fit = std::ranges::any_of(routings, &Figures::fits);
    EXPECT_FALSE(some_fit &&
                 solve(network, shedding, {.iterations = 20}).summary.fit == Fit::kDoesNotFit);

    const Network whole = changed(network, {constrain("d0", {.max_paths = 1})});
    only_splits_fit += static_cast<std::size_t>(
        some_fit && std::ranges::none_of(all_routings(whole), &Figures::fits));
    proved += static_cast<std::size_t>(summary.fit == Fit::kDoesNotFit);
    split += static_cast<std::size_t>(summary.split_demands > 0);
    beaten += static_cast<std::size_t>(
        worth(policy, best_under(policy, routings), routing.figures(network, policy)) > 0.01);
  }
  EXPECT_GT(only_splits_fit, 20);
  EXPECT_GT(proved, 100);
  EXPECT_GT(split, 200);
  EXPECT_LE(beaten, split / 20);
}

TEST(Splits, NoSplitDemandWouldDoAsWellOnOnePath) {
  std::size_t split = 0;
  for (std::uint64_t seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = random_network(random, {.arcs = 18, .demands = 6});
    const Policy policy{
        .objective = static_cast<Objective>(seed % 4), .min_gain = 0.02, .max_paths = 3};
    const auto [routing, summary, proof] = solve(network, policy, {.iterations = 50});
    for (const DemandId id : routing.split_demands()) {
      ++split;
      for (const Path& path : allowed_paths(network, network.demands()[id])) {
        Routing whole = routing;
        whole.route(network, id, path);
        EXPECT_GT(gain(policy, summary, whole.figures(network, policy)), policy.min_gain);
      }
    }
  }
  EXPECT_GT(split, 100);
}

}  // namespace
}  // namespace fluxo::testing

#include <gtest/gtest.h>

#include "solver/analysis/generate.h"
#include "solver/analysis/solve.h"
#include "solver/live/shedding/least_shedding.h"
#include "solver/live/shedding/relaxed_shedding.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"

// Shedding by the relaxation, and its bound.
namespace fluxo::testing {
namespace {

const Policy& shedding() {
  static const Policy policy{.on_overload = OverloadAction::kShed};
  return policy;
}

Network with_priorities(const Network& network, std::uint64_t levels) {
  std::vector<Change> changes;
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    changes.emplace_back(SetDemand{
        {.name = demand.name, .priority = static_cast<std::int32_t>(index(id) % levels)}});
  });
  return changed(network, changes);
}

double shed_at(const Network& network, const Routing& routing, std::int32_t priority) {
  double volume = 0;
  for (const DemandId id : routing.shed_demands()) {
    volume += network.demands()[id].priority == priority ? routing[id].volume : 0;
  }
  return volume;
}

TEST(RelaxedShedding, ItsRoutingFitsAndNoneShedsLessThanItsBound) {
  int bounded = 0;
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network plain = random_network(
        random, {.demands = 8, .most_capacity = 8, .unit = seed % 2 == 0 ? 1 : 1e-3});
    const Network network = with_priorities(plain, 1 + seed % 3);
    const Routing start = first_routing(network, shedding());
    Team team(1 + seed % 2);
    const Claims claims(network);
    RelaxedShedding relaxed(network, shedding(), claims, team);
    if (const std::optional<Routing> found = relaxed.improve(start, std::nullopt, {})) {
      const Figures figures = found->figures(network, shedding());
      expect_valid(network, *found, figures);
      EXPECT_TRUE(figures.fits());
    }
    const double bound = relaxed.least_shed(start, {});
    EXPECT_LE(bound, least_shedding(plain, start, Claims(plain)).value().tally().shed_volume);
    bounded += bound > 0 ? 1 : 0;
  }
  EXPECT_GT(bounded, 60);
}

Network thrice_too_full() {
  return with_gravity_traffic(generate_topology(30, 4, 2), {.load = 3});
}

TEST(RelaxedShedding, ASolveShedsWithinTwoPercentOfItsBound) {
  const Network network = thrice_too_full();
  const auto [routing, summary, proof] = solve(network, shedding(), {.iterations = 10});
  expect_true_figures(network, routing, summary);
  EXPECT_EQ(summary.fit, Fit::kDoesNotFit);
  EXPECT_LE(summary.shed_lower_bound.value_or(0), summary.shed_volume);
  EXPECT_LT(summary.shed_volume, 1.02 * summary.shed_lower_bound.value_or(0));
  EXPECT_GT(first_routing(network, shedding()).tally().shed_volume, 1.02 * summary.shed_volume);
}

TEST(RelaxedShedding, TheHighestPriorityLosesNoMoreThanItWouldAlone) {
  const Network network = with_priorities(changed(thrice_too_full(), {ScaleDemands{2}}), 2);
  std::vector<Change> lower;
  network.demands().for_each([&](DemandId, const Demand& demand) {
    if (demand.priority == 0) {
      lower.emplace_back(RemoveDemand{demand.name});
    }
  });
  const Summary alone = solve(changed(network, lower), shedding(), {.iterations = 10}).summary;
  ASSERT_GT(alone.shed_lower_bound.value_or(0), 0);
  EXPECT_LT(shed_at(network, solve(network, shedding(), {.iterations = 10}).routing, 1),
            1.01 * alone.shed_volume);
}

TEST(RelaxedShedding, ARoutingInUseLosesNothingOfAHigherPriority) {
  const Network network = with_priorities(changed(thrice_too_full(), {ScaleDemands{2}}), 3);
  const Routing start = first_routing(network, shedding());
  const Routing next = reoptimize(network, shedding(), start, {.iterations = 10}).routing;
  EXPECT_TRUE(Claims(network).sheds_less(next, start));
  EXPECT_LE(shed_at(network, next, 2), shed_at(network, start, 2));
}

TEST(Shedding, WhereDemandsAreLargeALongerSearchShedsLess) {
  double brief = 0;
  double longer = 0;
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    Random random(seed);
    const Network network = random_network(
        random, {.nodes = 7, .arcs = 28, .demands = 40, .most_capacity = 12, .oddness = 0});
    brief += solve(network, shedding(), {.iterations = 1}).summary.shed_volume;
    const auto [routing, summary, proof] = solve(network, shedding(), {.iterations = 600});
    expect_true_figures(network, routing, summary);
    longer += summary.shed_volume;
  }
  EXPECT_LT(longer, brief);
}

TEST(RelaxedShedding, WithNoTimeASmallNetworkStillGetsEveryDemandThatHasRoom) {
  const Solution solution =
      solve(diamond({{"AD1", 8}, {"AD2", 7}, {"AD3", 6}}), shedding(), {.seconds = 0});
  EXPECT_EQ(solution.summary.shed_volume, 6);
}

}  // namespace
}  // namespace fluxo::testing

#include "solver/model/concerns.h"

#include <numeric>

#include <gtest/gtest.h>

#include "solver/analysis/generate.h"
#include "solver/analysis/pareto.h"
#include "solver/analysis/solve.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"

namespace fluxo::testing {
namespace {

// Its traffic can be kept at 60%, and the cheapest paths fill arcs far beyond that.
const Network& core_network() {
  static const Network network =
      with_gravity_traffic(generate_topology(16, 4, 3), {.load = 0.6, .seed = 3});
  return network;
}

// The core, and a customer whose only arc is this full.
Network with_stub(double utilization) {
  return changed(core_network(), {AddNode{{.name = "stub"}}, AddArc{{"stub", "stub", "n9", 100}},
                                  AddDemand{{"customer", "stub", "n2", 100 * utilization}}});
}

double peak_beside_stub(const Network& network, const Routing& routing) {
  double peak = 0;
  network.arcs().for_each([&](ArcId id, const Arc& arc) {
    peak = std::max(peak, arc.name == "stub" ? 0 : arc_use(network, routing, id).utilization);
  });
  return peak;
}

SolveOptions for_iterations(std::uint64_t iterations) {
  return {.iterations = iterations, .stop_when_settled = false};
}

class HopelessStub : public ::testing::TestWithParam<double> {};

INSTANTIATE_TEST_SUITE_P(Concerns, HopelessStub, ::testing::Values(0.99, 1.01, 3));

TEST_P(HopelessStub, ExcusesNoOtherArcAndCostsNextToNothing) {
  const Network network = with_stub(GetParam());
  for (const Objective objective : {Objective::kCost, Objective::kMaxUtilization}) {
    const Policy policy{.objective = objective, .utilization_ceiling = 0.62};
    const auto [routing, summary, proof] = solve(network, policy, for_iterations(400));
    EXPECT_LE(peak_beside_stub(network, routing), policy.peak_limit());
    EXPECT_EQ(summary.utilization_ceiling, CeilingStatus::kUnreachable);
    EXPECT_LE(
        summary.cost,
        1.01 *
            solve(with_stub(0.6), {.utilization_ceiling = 0.62}, for_iterations(400)).summary.cost);
  }
}

TEST_P(HopelessStub, ExcusesNoOtherArcInAnyMethodOrInTheRepair) {
  const Network network = with_stub(GetParam());
  const Policy policy{.utilization_ceiling = 0.8};
  ASSERT_GT(peak_beside_stub(network, solve(network, {}, for_iterations(20)).routing), 0.9);
  for (const Method method : {Method::kGa, Method::kGaIls, Method::kDescent}) {
    const Routing routing = solve(network, policy, {.method = method, .iterations = 3}).routing;
    EXPECT_LE(peak_beside_stub(network, routing), policy.peak_limit());
  }
  EXPECT_LE(peak_beside_stub(network, first_routing(network, policy)), policy.peak_limit());
}

TEST_P(HopelessStub, ExcusesNoOtherArcOnTheFront) {
  const Network network = with_stub(GetParam());
  const Front front = find_front(network, {.utilization_ceiling = 0.7}, {});
  EXPECT_GT(front.points.size(), 10);
  for (const Front::Point& point : front.points) {
    EXPECT_LE(peak_beside_stub(network, front.routing_at(point)), 0.7 * kFitRatio);
  }
}

TEST_P(HopelessStub, DoesNotLiftTheCeilingOnCongestion) {
  const Network network = with_stub(GetParam());
  const auto congestion = [&](const Policy& policy) {
    return solve(network, policy, for_iterations(300)).summary.congestion;
  };
  const double ceiling = std::midpoint(congestion({}), congestion({Objective::kCongestion}));
  EXPECT_LE(congestion({.congestion_ceiling = ceiling}), ceiling * kFitRatio);
}

TEST_P(HopelessStub, DoesNotKeepBalanceFromLevellingTheRest) {
  const Network network = with_stub(GetParam());
  const Routing routing = solve(network, {Objective::kBalance}, for_iterations(400)).routing;
  const Summary least =
      solve(core_network(), {Objective::kMaxUtilization}, for_iterations(400)).summary;
  EXPECT_LE(peak_beside_stub(network, routing), 1.005 * least.max_utilization);
}

TEST(Concerns, EqualOverloadsAreSpreadByCapacity) {
  std::vector<Change> demands;
  demands.reserve(60);
  for (int i = 0; i < 60; ++i) {  // too many for the exhaustive search
    demands.emplace_back(add_demand({fmt::format("AB{}", i), 3}));
  }
  // 180 on a capacity of 120.
  const Network network =
      changed(sketch("AB", {{"AB1", 10, 1}, {"AB2", 30, 2}, {"AB3", 80, 3}}, {}), demands);
  for (const Objective objective : {Objective::kCost, Objective::kCongestion}) {
    const Summary summary = solve(network, {objective}, {}).summary;
    EXPECT_EQ(summary.overload, 60);
    EXPECT_EQ(summary.max_utilization, 1.5);
  }
  EXPECT_EQ(first_routing(network).figures(network, {}).max_utilization, 1.5);
}

// AC and BC can share their overload only once some of EB's traffic has left AB, which gains
// nothing by itself.
TEST(Concerns, OverloadIsSpreadAlongAChainOfFullArcs) {
  std::vector<Change> demands;
  for (const auto& [pair, count] : {std::pair("AC", 64), {"BC", 40}, {"EB", 40}}) {
    for (int i = 0; i < count; ++i) {
      demands.emplace_back(add_demand({fmt::format("{}{}", pair, i), 0.25}));
    }
  }
  const Network network =
      changed(sketch("ABCE", {{"AC"}, {"AB"}, {"BC"}, {"EA"}, {"EB", 10, 5}}, {}), demands);
  for (const Objective objective : {Objective::kCost, Objective::kCongestion}) {
    const Summary summary = solve(network, {objective}, for_iterations(3000)).summary;
    EXPECT_EQ(summary.overload, 6);
    EXPECT_EQ(summary.max_utilization, 1.3);
    EXPECT_TRUE(objective != Objective::kCost || summary.cost == 58) << summary.cost;
  }
}

TEST(Concerns, OfEqualOverloadsTheLowerPeakComesBeforeTheStrain) {
  std::vector<Change> demands;
  demands.reserve(20);
  for (int i = 0; i < 20; ++i) {
    demands.emplace_back(add_demand({fmt::format("AB{}", i), 4}));
  }
  // Loads of 12 and 68 have a strain of 8.5, and a peak of 150%. Loads of 8 and 72 have 9.7.
  const Network network = changed(sketch("AB", {{"AB1", 8, 1}, {"AB2", 50, 2}}, {}), demands);
  const Summary summary = solve(network, {}, {}).summary;
  EXPECT_EQ(summary.overload, 22);
  EXPECT_EQ(summary.max_utilization, 72.0 / 50);
}

TEST(Concerns, MendingOneArcIsGainEnoughBesideAHugeOverload) {
  const Figures mended{.overload = 1e6, .overloaded_arcs = 1};
  EXPECT_TRUE(better({}, mended, {.overload = 1e6 + 1, .overloaded_arcs = 2}, 0.01));
  EXPECT_FALSE(better({}, mended, {.overload = 1e6 + 1, .overloaded_arcs = 1}, 0.01));
}

TEST(Concerns, BalanceGoesPastThePeakAndComesBeforeOverload) {
  const Policy policy{Objective::kBalance};
  const Figures level{.cost = 9, .max_utilization = 1.5, .overload = 9, .profile = {1.5, 1.1, 1.1}};
  const Figures steep{.cost = 1, .max_utilization = 1.5, .overload = 6, .profile = {1.5, 1.2, 0}};
  EXPECT_TRUE(better(policy, level, steep));
  EXPECT_FALSE(better(policy, steep, level));
  EXPECT_TRUE(better({Objective::kMaxUtilization}, steep, level));
}

}  // namespace
}  // namespace fluxo::testing

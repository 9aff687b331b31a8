#include "solver/bound/relaxation.h"

#include <gtest/gtest.h>

#include "solver/paths/all_paths.h"
#include "solver/search/response/best_response.h"
#include "tests/solver/problems.h"

// The oracles here list every path.
namespace fluxo::testing {
namespace {

constexpr Shape kListable{.nodes = 5, .arcs = 16, .demands = 8, .most_capacity = 20};
constexpr std::uint64_t kRelaxations = 90;

// What the commodities pay on their cheapest paths, at these prices.
double least_payment(const Problem& problem, double cost_weight, const PerArc<double>& prices) {
  const AllPaths paths = list_all_paths(problem).value();
  double total = 0;
  for (const CommodityId id : problem.commodities()) {
    double least = kInfinity;
    for (const Path& path : paths[id]) {
      least = std::min(
          least, cost_weight * problem.cost(id, path) + problem[id].volume * length(path, prices));
    }
    total += least;
  }
  return total;
}

// The Lagrangian: no routing, split or not, has a lower value, whatever the prices.
double dual_value(const Problem& problem, const Goal& goal, const PerArc<double>& prices) {
  double total = least_payment(problem, goal.cost_weight, prices);
  for (const ArcId arc : problem.graph().arcs()) {
    const double capacity = problem.graph().usable(arc) ? problem.graph().capacity(arc) : 0;
    double earned = 0;
    for (const Curve::Kink& kink : goal.priced_curve().kinks) {
      const double load = kink.at * capacity;
      earned = std::max(earned, prices[arc] * load - goal.arc_value(load, capacity));
    }
    total -= earned;
  }
  return total;
}

// The loads and the cost of the fractional routing. Checks that it carries every commodity in full.
std::pair<PerArc<double>, double> flows_of(const Problem& problem, const Relaxation& relaxation) {
  const AllPaths paths = list_all_paths(problem).value();
  PerArc<double> loads(problem.graph().arc_count());
  double cost = 0;
  for (const CommodityId id : problem.commodities()) {
    const FractionalGroup& group = relaxation.fractional()[problem.group(id)];
    double shares = 0;
    for (const FractionalGroup::Column& column : group.columns(id)) {
      const PathView path = group.path(column);
      EXPECT_EQ(std::ranges::count(paths[id], Path(path.begin(), path.end())), 1);
      EXPECT_GE(column.flow, 0);
      shares += column.flow / problem[id].volume;
      cost += column.flow / problem[id].volume * problem.cost(id, path);
      std::ranges::for_each(path, [&](ArcId arc) { loads[arc] += column.flow; });
    }
    EXPECT_NEAR(shares, 1, 1e-12);
  }
  return {loads, cost};
}

// The least value of any routing within the limit, from this commodity on.
double least_whole_value(Assignment& assignment, const AllPaths& paths, const Goal& goal,
                         std::size_t first = 0) {
  if (first == paths.size()) {
    return assignment.excess(goal.limit) > 0 ? kInfinity : assignment.value(goal);
  }
  double least = kInfinity;
  for (const Path& path : paths[id_at<CommodityId>(first)]) {
    assignment.assign(id_at<CommodityId>(first), path);
    least = std::min(least, least_whole_value(assignment, paths, goal, first + 1));
  }
  return least;
}

void make_passes(Relaxation& relaxation, int passes) {
  for (int pass = 0; pass < passes; ++pass) {
    relaxation.pass({});
  }
}

// A fractional routing and a bound of the same value prove each other optimal.
TEST(Relaxation, ItsBoundFollowsFromItsPricesAndMeetsTheValueOfItsFlows) {
  int raised = 0;
  for (std::uint64_t seed = 0; seed < kRelaxations; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    RandomProblem drawn(random, kListable, 1 + seed % 2);
    const Graph& graph = drawn.problem.graph();
    Relaxation relaxation(drawn.start, goal_by_turns(seed, random), ArcPrices::Limit::kFixed, false,
                          drawn.team);
    const Goal& goal = relaxation.goal();
    for (const int passes : {1, 2, 200}) {
      make_passes(relaxation, passes);
      const double dual = dual_value(drawn.problem, goal, relaxation.prices());
      ASSERT_LE(relaxation.bound().value(), dual);
      ASSERT_NEAR(relaxation.bound().value(), dual, 1e-6 * (1 + std::abs(dual)));
    }
    const auto [loads, cost] = flows_of(drawn.problem, relaxation);
    double value = goal.cost_weight * cost;
    for (const ArcId arc : graph.arcs()) {
      value += goal.arc_value(loads[arc], graph.capacity(arc));
    }
    EXPECT_NEAR(relaxation.bound().value(), value, 1e-4 * value + 1e-9);
    raised += value > 1.01 * relaxation.unlimited_bound({}).value() ? 1 : 0;
  }
  EXPECT_GT(raised, kRelaxations / 2);
}

TEST(Relaxation, WithAFloatingLimitItsBoundMeetsThePeakOfItsFlows) {
  for (std::uint64_t seed = 0; seed < kRelaxations; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    RandomProblem drawn(random, kListable);
    if (drawn.problem.size() == 0) {
      continue;
    }
    const Graph& graph = drawn.problem.graph();
    Relaxation relaxation(drawn.start, peak_goal(1), ArcPrices::Limit::kFloating, false,
                          drawn.team);
    make_passes(relaxation, 200);
    const PerArc<double> loads = flows_of(drawn.problem, relaxation).first;
    double peak = 0;
    double worth = 0;
    for (const ArcId arc : graph.arcs()) {
      peak = std::max(peak, loads[arc] > 0 ? loads[arc] / graph.capacity(arc) : 0);
      worth += relaxation.prices()[arc] * graph.capacity(arc);
    }
    const double bound = relaxation.bound().value();
    EXPECT_NEAR(bound, least_payment(drawn.problem, 0, relaxation.prices()) / worth, 1e-9);
    EXPECT_NEAR(bound, peak, 1e-4 * peak);
    EXPECT_LE(relaxation.proved_peak({}), peak * (1 + 1e-12));
  }
}

TEST(Relaxation, ChargingForNarrowArcsRaisesTheBoundButNeverAboveAWholeRouting) {
  int tighter = 0;
  for (std::uint64_t seed = 0; seed < 2 * kRelaxations; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    RandomProblem drawn(random, {.arcs = 18, .demands = 4});
    const Goal goal = goal_by_turns(seed, random);
    const auto bound = [&](bool whole_commodities) {
      Relaxation relaxation(drawn.start, goal, ArcPrices::Limit::kFixed, whole_commodities,
                            drawn.team);
      make_passes(relaxation, 30);
      return relaxation.bound().value();
    };
    Assignment tried = drawn.start;
    const double least = least_whole_value(tried, list_all_paths(drawn.problem).value(), goal);
    EXPECT_LE(bound(true), least);
    tighter += least < kInfinity && bound(true) > 1.001 * bound(false) ? 1 : 0;
  }
  EXPECT_GT(tighter, 5);
}

TEST(Relaxation, RoundingLeavesEachCommodityWholeOnThePathThatItAssigns) {
  for (std::uint64_t seed = 0; seed < kRelaxations; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    RandomProblem drawn(random, kListable, 1 + seed % 2);
    if (drawn.problem.size() == 0) {
      continue;
    }
    Relaxation relaxation(drawn.start, goal_by_turns(seed, random), ArcPrices::Limit::kFixed, true,
                          drawn.team);
    make_passes(relaxation, 10);
    Assignment rounded = drawn.start;
    relaxation.round(rounded, {});
    const auto [loads, cost] = flows_of(drawn.problem, relaxation);
    EXPECT_NEAR(rounded.cost(), cost, 1e-9);
    for (const ArcId arc : loads.ids()) {
      EXPECT_NEAR(rounded.loads()[arc], loads[arc], 1e-9);
    }
  }
}

TEST(BestResponse, ItsGainIsThatOfTheBestPathByARecount) {
  int gains = 0;
  for (std::uint64_t seed = 0; seed < kRelaxations; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    RandomProblem drawn(random, kListable);
    const Goal goal = goal_by_turns(seed, random);
    const AllPaths paths = list_all_paths(drawn.problem).value();
    BestResponse response(drawn.problem.graph(), goal);
    Assignment& current = drawn.start;
    for (const CommodityId id : drawn.problem.commodities()) {
      const auto gain_on = [&](const Path& path) {
        Assignment moved = current;
        moved.assign(id, path);
        moved.recount();
        return current.value(goal) - moved.value(goal);
      };
      Path found;
      const double gain = drawn.problem[id].volume *
                          response.improve(drawn.problem[id], current[id], current.loads(), found);
      ASSERT_NEAR(gain, gain_on(std::ranges::max(paths[id], {}, gain_on)), 1e-4);
      if (gain > 0) {
        ASSERT_NEAR(gain, gain_on(found), 1e-6);
        current.assign(id, found);
        ++gains;
      }
    }
  }
  EXPECT_GT(gains, kRelaxations / 2);
}

}  // namespace
}  // namespace fluxo::testing

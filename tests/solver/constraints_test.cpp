#include <gtest/gtest.h>

#include "solver/analysis/pareto.h"
#include "solver/analysis/solve.h"
#include "solver/live/repair/repair.h"
#include "solver/paths/path_finder.h"
#include "solver/search/response/construct.h"
#include "solver/search/strategy/search.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"
#include "tests/solver/random_changes.h"

namespace fluxo::testing {
namespace {

class EveryConstraint : public ::testing::TestWithParam<Constraint> {};

INSTANTIATE_TEST_SUITE_P(Constraints, EveryConstraint,
                         ::testing::Values(Constraint::kDelay, Constraint::kHops,
                                           Constraint::kAvoidTags, Constraint::kRequireTags,
                                           Constraint::kAvoidNodes, Constraint::kPin,
                                           Constraint::kLink, Constraint::kNode,
                                           Constraint::kRiskGroup, Constraint::kAll,
                                           Constraint::kMixed));

TEST_P(EveryConstraint, TheFinderGivesAShortestAllowedPathEitherWayRound) {
  int narrowed = 0;
  for (std::uint64_t seed = 0; seed < 250; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = constrained(
        random_network(random, {.nodes = 7, .arcs = 25, .oddness = 0.05}), GetParam(), random);
    const Graph& graph = network.graph();
    const Graph turned = graph.reversed();
    const auto cost = [&](ArcId arc) { return graph.costs()[arc]; };
    PathFinder forward(graph, graph.costs());
    PathFinder backward(turned, graph.costs());
    network.demands().for_each([&](DemandId, Demand demand) {
      const std::vector<Path> allowed = allowed_paths(network, demand);
      double least = kInfinity;
      for (const Path& path : allowed) {
        least = std::min(least, length(path, graph.costs()));
      }
      if (demand.source == demand.target) {
        return;
      }
      Path there;
      Path back;
      ASSERT_EQ(forward.find({demand.source, demand.target, kInfinity, true, nullptr,
                              demand.constraints.get()},
                             cost, there),
                least);
      ASSERT_EQ(backward.find({demand.target, demand.source, kInfinity, true, nullptr,
                               demand.constraints.get()},
                              cost, back),
                least);
      std::ranges::reverse(back);
      EXPECT_TRUE(allowed.empty() ||
                  std::ranges::count(allowed, there) + std::ranges::count(allowed, back) == 2);
      demand.constraints = nullptr;
      narrowed += allowed != allowed_paths(network, demand) ? 1 : 0;
    });
  }
  EXPECT_GT(narrowed, 30);
}

TEST_P(EveryConstraint, SolvingEqualsBruteForceOnTinyNetworks) {
  for (std::uint64_t seed = 0; seed < 160; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network =
        constrained(random_network(random, {.arcs = 16, .demands = 6}), GetParam(), random);
    const Policy policy{.objective = static_cast<Objective>(seed % 4)};
    const auto [routing, summary, proof] = solve(network, policy, {.seed = seed});
    expect_valid(network, routing, summary);
    expect_best(policy, summary, all_routings(network));
  }
}

// Tiny problems end with an exhaustive search, which larger ones cannot count on.
TEST(Constraints, TheLocalSearchAloneAllButAlwaysEqualsBruteForceAndItsBoundHolds) {
  int missed = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network =
        constrained(random_network(random, {.arcs = 18, .demands = 6}), Constraint::kMixed, random);
    const Policy policy{.objective = static_cast<Objective>(seed % 4)};
    Team team(1);
    const ShortestPaths shortest(network, team);
    const Problem problem = shortest.problem({});
    Search search(shortest.assignment(problem, team), policy, team, seed);
    for (Budget budget; !search.settled();) {
      search.step_locally(budget);
    }
    expect_valid(network, shortest.routing(&search.best()), search.figures());
    const Figures best = best_under(policy, all_routings(network));
    missed += better(policy, best, search.figures(), 1e-8) ? 1 : 0;
    ASSERT_LE(summarize(policy, best, search.proof()).lower_bound.value_or(0),
              value_under(policy, best) * (1 + 1e-11));
    ASSERT_FALSE(best.fits() && search.proof().overloaded);
  }
  EXPECT_LE(missed, 8);
}

// Too many demands for the exhaustive search, and few enough paths for the oracle.
Network crowded_and_constrained(std::uint64_t seed) {
  Random random(seed);
  return constrained(
      random_network(random,
                     {.nodes = 6, .arcs = 24, .demands = 30, .most_capacity = 60, .oddness = 0.03}),
      Constraint::kMixed, random);
}

void keep_it_short(Parameters& parameters) {
  parameters.population = parameters.front_population = 6;
  parameters.generations = parameters.front_generations = parameters.levels = parameters.trials = 2;
  parameters.level_misses = parameters.neighbours = parameters.neighbour_misses =
      parameters.collected = 4;
  parameters.descent_misses = parameters.ils_descent_misses = 20;
}

TEST(Constraints, EveryMethodOfBothPresetsKeepsToThem) {
  for (std::uint64_t seed = 0; seed < 48; ++seed) {
    SCOPED_TRACE(seed);
    const Network network = crowded_and_constrained(seed);
    const Solution solution = solve(network, {},
                                    {.method = static_cast<Method>(seed % 8),
                                     .preset = static_cast<Preset>(seed / 8 % 2),
                                     .tune = keep_it_short,
                                     .iterations = 20});
    expect_valid(network, solution.routing, solution.summary);
  }
}

TEST(Constraints, EveryPointOfBothPresetsFrontsKeepsToThem) {
  std::size_t points = 0;
  for (std::uint64_t seed = 0; seed < 16; ++seed) {
    SCOPED_TRACE(seed);
    const Network network = changed(crowded_and_constrained(seed), {ScaleDemands{0.4}});
    const Front front = find_front(
        network, {},
        {.preset = static_cast<Preset>(seed % 2), .tune = keep_it_short, .iterations = 300});
    for (const Front::Point& point : front.points) {
      expect_valid(network, front.routing_at(point), point.summary);
    }
    points += front.points.size();
  }
  EXPECT_GT(points, 30);
}

//   S --1--> A --1--> B --1--> T     The cheapest path leaves no way for a backup.
//   S ------5-------> B
//            A ------6-------> T
TEST(Constraints, ACheapPrimaryDoesNotBlockTheOnlyPair) {
  const Network network =
      changed(sketch("SABT", {{"SA"}, {"AB"}, {"BT"}, {"SB", 10, 5}, {"AT", 10, 6}}, {{"ST"}}),
              {constrain("ST", {.protection = Protection::kLink})});
  for (const Routing& routing : {first_routing(network), solve(network, {}, {}).routing}) {
    EXPECT_EQ(path_of(network, routing, "ST"), "SB BT");
    EXPECT_EQ(copy_of(routing[DemandId{0}].installed.backup()), (Path{ArcId{0}, ArcId{4}}));
  }
}

TEST(Constraints, AFailureMovesADemandToItsBackupThoughAnotherPathHasMoreRoom) {
  const Network network = changed(
      sketch("AB", {{"AB1", 10, 1}, {"AB2", 10, 2}, {"AB3", 10, 3}}, {{"ABx", 6}, {"ABy", 5}}),
      {constrain("ABx", {.protection = Protection::kLink})});
  Routing routing = first_routing(network);
  ASSERT_EQ(path_of(network, routing, "ABy"), "AB2");
  const auto [failed, touched] =
      apply_changes(network, std::vector<Change>{UpdateArc{{.name = "AB1", .down = true}}});
  react(failed, {}, touched, routing);
  EXPECT_EQ(path_of(failed, routing, "ABx"), "AB2");
  EXPECT_EQ(copy_of(routing[DemandId{0}].installed.backup()), Path{ArcId{2}});
}

// Each of 40 stages is quick and dear, or slow and cheap, by another power of two, so that no way
// beats another.
TEST(Constraints, ADelayLimitThatIsBuiltToBeHardStillGetsAPathAndATrueBound) {
  NetworkEditor editor;
  editor(AddNode{{.name = "0"}});
  constexpr int kStages = 40;
  for (int stage = 0; stage < kStages; ++stage) {
    const std::string from = std::to_string(stage);
    const std::string to = std::to_string(stage + 1);
    editor(AddNode{{.name = to}});
    editor(AddArc{{"quick" + to, from, to, 1, std::ldexp(1, stage), 0}});
    editor(AddArc{{"slow" + to, from, to, 1, 0, std::ldexp(1, stage)}});
  }
  const double limit = std::ldexp(1, kStages - 1);
  editor(AddDemand{{"d", "0", "40", 1}});
  editor(constrain("d", {.max_delay_ms = limit}));
  const Network network = std::move(editor).finish().network;
  const auto [routing, summary, proof] = solve(network, {}, {.iterations = 1});
  EXPECT_TRUE(routing[DemandId{0}].routed());
  EXPECT_LE(std::ldexp(1, kStages) - 1 - summary.cost, limit * (1 + 1e-9)) << "its delay";
  EXPECT_LE(summary.lower_bound.value_or(0), limit - 1) << "the optimum";
}

std::string constraint_refusal(const std::vector<Change>& changes) {
  try {
    changed(changed(diamond({{"AD"}, {"AD2"}}),
                    {constrain("AD2", {.avoid_nodes = std::vector<std::string>{"B"},
                                       .pinned_arcs = std::vector<std::string>{"AC", "CD"}})}),
            changes);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Constraints, ThoseThatCouldNeverHoldAreRefusedByName) {
  using Names = std::vector<std::string>;
  EXPECT_EQ(constraint_refusal({constrain("AD", {.max_delay_ms = -1})}),
            R"(demand "AD": max_delay_ms must not be negative, but is -1)");
  EXPECT_EQ(constraint_refusal({constrain("AD", {.avoid_nodes = Names{"X"}})}),
            R"(demand "AD": avoid_nodes: unknown node "X")");
  EXPECT_EQ(constraint_refusal({constrain("AD", {.avoid_nodes = Names{"D"}})}),
            R"(demand "AD": avoid_nodes: "D" is the demand's own target)");
  EXPECT_EQ(constraint_refusal({constrain("AD", {.pinned_arcs = Names{"AB", "CD"}})}),
            R"(demand "AD": pinned_arcs: arc "CD" leaves "C", but the path is at "B")");
  EXPECT_EQ(constraint_refusal({SetDemand{{.name = "AD2", .target = "C"}}}),
            R"(demand "AD2": pinned_arcs: the path ends at "D", and not at the target "C")");
}

TEST(Constraints, WhatTheyNameIsRemovedOnlyWithThem) {
  EXPECT_EQ(
      constraint_refusal({RemoveArc{"CD"}}),
      R"(demand "AD2" would be left with pinned_arcs: unknown arc "CD"; change or remove that demand too)");
  EXPECT_NE(constraint_refusal({UpdateArc{{.name = "CD", .source = "B"}}}), "accepted");
  EXPECT_NE(constraint_refusal({RemoveNode{"B"}, RemoveArc{"AB"}, RemoveArc{"BD"}}), "accepted");
  EXPECT_EQ(constraint_refusal({RemoveArc{"CD"}, add_arc({"CD"})}), "accepted");
  EXPECT_EQ(constraint_refusal({RemoveArc{"CD"}, RemoveDemand{"AD2"}}), "accepted");
}

}  // namespace

}  // namespace fluxo::testing

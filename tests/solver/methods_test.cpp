#include <set>

#include <gtest/gtest.h>

#include "solver/analysis/solve.h"
#include "solver/methods/classic_operators.h"
#include "solver/methods/demand_chooser.h"
#include "solver/methods/genetic.h"
#include "solver/methods/level_walk.h"
#include "solver/search/core/ils.h"
#include "solver/search/response/construct.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"

namespace fluxo::testing {
namespace {

void make_brief(Parameters& parameters) {
  parameters.descent_misses = parameters.ils_descent_misses = 30;
  parameters.levels = 2;
  parameters.level_misses = 10;
  parameters.population = 8;
  parameters.generations = 5;
}

// A network's problem, on its shortest paths.
struct Start {
  explicit Start(Network sketched) : network(std::move(sketched)) {}

  Network network;
  Team team{1};
  ShortestPaths shortest{network, team};
  Problem problem = shortest.problem({});
  Assignment assignment = shortest.assignment(problem, team);
  Random random{1};
};

class EveryMethod : public ::testing::TestWithParam<std::tuple<Method, Preset>> {
 protected:
  static SolveOptions options(std::uint64_t seed, std::size_t threads) {
    return {.method = std::get<0>(GetParam()),
            .preset = std::get<1>(GetParam()),
            .tune = make_brief,
            .iterations = 30,
            .threads = threads,
            .seed = seed};
  }
};

INSTANTIATE_TEST_SUITE_P(Methods, EveryMethod,
                         ::testing::Combine(::testing::Values(Method::kConstruct, Method::kDescent,
                                                              Method::kRandomDescent, Method::kIls,
                                                              Method::kGa, Method::kGaIls),
                                            ::testing::Values(Preset::kDefault, Preset::kClassic)));

TEST_P(EveryMethod, GivesAValidRoutingUnderAnyPolicy) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = random_network(random, {.arcs = 15, .demands = 6, .oddness = 0.1});
    const Policy policy{.objective = static_cast<Objective>(seed % 4),
                        .congestion = random_curve(random),
                        .utilization_ceiling = seed % 3 == 0 ? std::optional(0.7) : std::nullopt,
                        .congestion_ceiling = seed % 5 == 0 ? std::optional(40.0) : std::nullopt};
    const auto [routing, summary, proof] = solve(network, policy, options(seed, 1 + seed % 2));
    expect_valid(network, routing, summary, policy.congestion);
  }
}

TEST_P(EveryMethod, GivesOneResultForASeedAndAThreadCount) {
  Random random(5);
  const Network network = random_network(random, kRoomy);
  const Solution first = solve(network, {}, options(1, 3));
  const Solution second = solve(network, {}, options(1, 3));
  EXPECT_EQ(RoutingComparison(network, first.routing, network, second.routing).count_moves(), 0);
}

TEST_P(EveryMethod, RoutesEverythingWithNoTime) {
  const Network network = diamond({{"AD1", 8}, {"AD2", 8}});
  SolveOptions hurried = options(1, 2);
  hurried.seconds = 0;
  const auto [routing, summary, proof] = solve(network, {}, hurried);
  expect_valid(network, routing, summary);
}

// Tables 2.1 and 2.2 of the dissertation. Both demands' cheapest paths cross 5 > 1, which has room
// for only one.
TEST(Methods, TheDissertationsExampleCosts27) {
  const Network network = sketch("12345",
                                 {{"12", 5, 2},
                                  {"23", 7, 3},
                                  {"31", 10, 4},
                                  {"34", 5, 1},
                                  {"45", 8, 1},
                                  {"52", 10, 4},
                                  {"51", 5, 1}},
                                 {{"42", 3}, {"31", 4}});
  for (const Preset preset : {Preset::kDefault, Preset::kClassic}) {
    for (const Method method : {Method::kIls, Method::kGa, Method::kGaIls}) {
      const Summary summary =
          solve(network, {}, {.method = method, .preset = preset, .iterations = 3}).summary;
      EXPECT_EQ(summary.cost, 27);
      EXPECT_EQ(summary.overload, 0);
    }
  }
}

TEST(Methods, ADescentEndsWhereNoSinglePathGains) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = random_network(random, {.arcs = 15, .demands = 6});
    const auto [routing, summary, proof] =
        solve(network, {}, {.method = Method::kDescent, .preset = Preset::kClassic, .seed = seed});
    network.demands().for_each(
        [&, &routing = routing, &summary = summary](DemandId id, const Demand& demand) {
          for (const Path& path : allowed_paths(network, demand)) {
            Routing neighbour = routing;
            neighbour.route(network, id, path);
            const Figures figures = neighbour.figures(network, {});
            EXPECT_GE(compare_fit(figures, summary, kFitRatio), 0);
            EXPECT_FALSE(summary.fits() && better({}, figures, summary));
          }
        });
  }
}

TEST(RandomWalk, RedrawsAnArcThatWouldOverflowAndThenAcceptsIt) {
  // C is a dead end.
  Start start(sketch("ABC", {{"AB1", 1}, {"AB2", 10}, {"AC", 1}}, {{"AB", 5}}));
  const auto share_narrow = [&](std::size_t redraws) {
    RandomWalk walk(start.problem, redraws);
    int narrow = 0;
    Path path;
    for (int i = 0; i < 4000; ++i) {
      EXPECT_TRUE(walk.draw(CommodityId{0}, {}, PerArc<double>(3), start.random, path));
      narrow += path == Path{ArcId{0}} ? 1 : 0;
    }
    return narrow / 4000.0;
  };
  EXPECT_NEAR(share_narrow(0), 1.0 / 2, 0.03);
  EXPECT_NEAR(share_narrow(1), 2.0 / 7, 0.03);
  EXPECT_EQ(share_narrow(60), 0);
}

TEST(DemandChooser, GoesFromAnyDemandToTheLeastChangedToTheOverloading) {
  std::vector<Change> demands{add_demand({"CD", 11})};
  for (int i = 1; i < 10; ++i) {
    demands.emplace_back(add_demand({fmt::format("AB{}", i)}));
  }
  Start start(changed(sketch("ABCD", {{"AB"}, {"CD"}}, {}), demands));
  DemandChooser chooser(start.assignment, DemandChoice::kStaged, kFitRatio);
  for (const std::uint32_t demand : {0U, 1U, 2U, 3U, 4U, 5U, 6U}) {
    chooser.note_change(start.problem.commodity(DemandId{demand}));
  }
  const auto chosen = [&](double missed) {
    std::set<std::uint32_t> all;
    for (int i = 0; i < 300; ++i) {
      all.insert(index(start.problem.demand(chooser.choose(missed, start.random))));
    }
    return all;
  };
  EXPECT_EQ(chosen(0.39).size(), 10);
  EXPECT_EQ(chosen(0.4), (std::set{7U, 8U, 9U}));
  EXPECT_EQ(chosen(0.8), std::set{0U});
}

// Counts the calls, and never finds a path.
class IdleOperators final : public Operators {
 public:
  bool first_path(CommodityId, const PerArc<double>&, Random&, Path&) override { return false; }
  bool neighbour(const Assignment&, CommodityId, Random&, Path&) override { return false; }
  bool mutant(const Assignment&, CommodityId, Random&, Path&) override { return ++mutants == 0; }
  void descend(Assignment&, Random&, const Deadline&) override { ++descents; }

  int mutants = 0;
  int descents = 0;
};

TEST(LevelWalk, EachLevelReroutesOneDemandMoreUntilTheLast) {
  Start start(diamond({{"AD1"}, {"AD2"}, {"AD3"}, {"AD4"}, {"AD5"}}));
  IdleOperators operators;
  LevelWalk walk(start.assignment, Fitness(start.assignment, {}, 1),
                 {.levels = 3, .level_misses = 10}, operators, start.random, {}, nullptr);
  iterated_local_search(walk);
  EXPECT_EQ(operators.descents, 3 * 10);
  EXPECT_EQ(operators.mutants, (2 + 3 + 4) * 10);
}

TEST(Genetic, AChildIsMutatedOrElseDescended) {
  Start start(diamond({{"AD1"}, {"AD2"}, {"AD3"}}));
  TeamOperators operators;
  operators.push_back(std::make_unique<IdleOperators>());
  const auto& counts = dynamic_cast<const IdleOperators&>(*operators.front());
  Genetic genetic(start.assignment, Fitness(start.assignment, {}, 1),
                  {.population = 2000, .mutated_genes = 2}, operators, start.team, start.random);
  int made = 0;
  genetic.populate({}, [&](const Assignment&) { ++made; });
  EXPECT_EQ(counts.descents, 2000);
  genetic.generation({}, [&](const Assignment&) { ++made; });
  EXPECT_EQ(made, 3000);
  EXPECT_EQ(counts.mutants / 2 + counts.descents, 3000);
  EXPECT_NEAR(counts.mutants, 2 * 300, 2 * 45);
}

TEST(Genetic, ACrossoverSwapsTheSetNumberOfGenes) {
  Start start(diamond({{"AD1"}, {"AD2"}, {"AD3"}, {"AD4"}, {"AD5"}}));
  Assignment father = start.assignment;
  for (const CommodityId id : start.problem.commodities()) {
    father.assign(id, Path{ArcId{2}, ArcId{3}});
  }
  for (std::size_t genes = 0; genes <= 6; ++genes) {
    EXPECT_EQ(
        cross(start.assignment, father, genes, start.random).differences(start.assignment).size(),
        std::min<std::size_t>(genes, 5));
  }
}

}  // namespace
}  // namespace fluxo::testing

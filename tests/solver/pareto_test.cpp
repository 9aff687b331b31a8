#include "solver/analysis/pareto.h"

#include <gtest/gtest.h>

#include "solver/analysis/generate.h"
#include "solver/live/repair/repair.h"
#include "solver/pareto/front_search.h"
#include "solver/pareto/sorting.h"
#include "solver/search/response/construct.h"
#include "tests/solver/networks.h"
#include "tests/solver/oracle.h"

namespace fluxo::testing {
namespace {

// Each point is a valid routing with true figures, and none beats another.
void expect_sound(const Front& front, const CongestionCurve& curve = {}) {
  const Summary* previous = nullptr;
  for (const Front::Point& point : front.points) {
    Routing routing = front.base;
    const std::vector<Move> moves = front.moves_to(point, routing);
    EXPECT_EQ(make_moves(front.network(), moves, routing).size(), moves.size());
    expect_true_figures(front.network(), routing, point.summary, curve);
    if (previous != nullptr) {
      EXPECT_GT(point.summary.cost, previous->cost);
      EXPECT_LT(point.summary.congestion, previous->congestion);
    }
    previous = &point.summary;
  }
}

TEST(Front, HasBothTrueEndsAndAllButAllTruePointsOnTinyNetworks) {
  std::size_t points = 0;
  std::size_t found = 0;
  for (std::uint64_t seed = 0; seed < 80; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Network network = random_network(random, {.arcs = 16, .demands = 6, .most_capacity = 25});
    Policy policy{.congestion = seed % 2 == 0 ? CongestionCurve() : random_curve(random),
                  .utilization_ceiling = seed % 3 == 0 ? std::optional(0.7) : std::nullopt};
    const Front front = find_front(network, policy, {.threads = 2, .seed = seed});
    expect_sound(front, policy.congestion);
    const std::vector<Figures> routings = all_routings(network, policy);
    EXPECT_EQ(front.points.front().summary.cost, best_under(policy, routings).cost);
    policy.objective = Objective::kCongestion;
    EXPECT_NEAR(front.points.back().summary.congestion, best_under(policy, routings).congestion,
                1e-6);
    EXPECT_EQ(front.points.back().summary.overload, best_under(policy, routings).overload);
    for (const std::size_t i : non_dominated(routings, policy.peak_limit())) {
      ++points;
      found +=
          std::ranges::any_of(front.points,
                              [&](const Front::Point& point) {
                                return point.summary.cost <= routings[i].cost &&
                                       point.summary.congestion < routings[i].congestion + 1e-6;
                              })
              ? 1U
              : 0U;
    }
  }
  EXPECT_GT(points, 120);
  EXPECT_GE(100 * found, 98 * points);
}

TEST(Front, IsSpreadEvenlyAndRepeatable) {
  Random random(4);
  const Network network = random_network(random, kRoomy);
  const SolveOptions options{.iterations = 1500, .threads = 2};
  const Front front = find_front(network, {}, options);
  expect_sound(front);
  ASSERT_GE(front.points.size(), 20);
  const Summary& cheapest = front.points.front().summary;
  const Summary& calmest = front.points.back().summary;
  std::vector<double> shares;
  for (std::size_t i = 1; i < front.points.size(); ++i) {
    const Summary& a = front.points[i - 1].summary;
    const Summary& b = front.points[i].summary;
    const double step = (b.cost - a.cost) / (calmest.cost - cheapest.cost) +
                        (a.congestion - b.congestion) / (cheapest.congestion - calmest.congestion);
    shares.push_back(step / 2);
  }
  // Costs are whole numbers, so the steep start has few points to offer.
  EXPECT_LT(shares.front(), 0.2);
  EXPECT_LT(std::ranges::max(std::span(shares).subspan(1)), 0.1);
  EXPECT_TRUE(std::ranges::equal(front.points, find_front(network, {}, options).points, {},
                                 &Front::Point::id, &Front::Point::id));
}

TEST(Front, TheClassicOneIsSoundAndNoRefinementLosesGround) {
  Random random(4);
  const Network network = random_network(random, kRoomy);
  const auto volume = [&](Refinement refinement) {
    const auto brief = [refinement](Parameters& parameters) {
      parameters.population = parameters.collected = 20;
      parameters.generations = parameters.front_generations = 5;
      parameters.descent_misses = 50;
      parameters.trials = parameters.levels = 2;
      parameters.refinement = refinement;
    };
    const Front front =
        find_front(network, {}, {.preset = Preset::kClassic, .tune = brief, .threads = 2});
    expect_sound(front);
    std::vector<Figures> points;
    for (const Front::Point& point : front.points) {
      EXPECT_TRUE(point.summary.fits());
      points.push_back(point.summary);
    }
    return hypervolume(points, {1e4, 1e4});
  };
  const double plain = volume(Refinement::kNone);
  const double neighbours = volume(Refinement::kNeighbours);
  EXPECT_GT(neighbours, plain);
  EXPECT_GT(volume(Refinement::kLevels), plain);
  EXPECT_GT(volume(Refinement::kBoth), neighbours);
}

// The front's search for one network of a series.
struct Stage {
  Stage(const Network& network, Team& team)
      : base(ShortestPaths(network, team).routing()),
        problem(std::make_shared<const Problem>(network, Policy(), base)),
        search(Assignment(*problem, base, team), base, {}, team, 1) {}

  Front front() const { return {problem, base, search.front(), {}, {}, 0}; }
  void inherit(Stage& earlier) {
    search.inherit(std::move(earlier.search), drift_between(*earlier.problem, *problem), {});
  }

  Routing base;
  std::shared_ptr<const Problem> problem;
  FrontSearch search;
};

TEST(Front, AnInheritedOneIsValidWhateverHasChanged) {
  Team team(2);
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Network network = random_network(random, kRoomy);
    auto stage = std::make_unique<Stage>(network, team);
    const std::vector<std::vector<Change>> batches{
        {UpdateArc{{.name = "a1", .down = true}}, UpdateNode{{.name = "n2", .drained = true}}},
        {RemoveDemand{"d1"},
         AddDemand{{.name = "new", .source = "n3", .target = "n4", .volume = 2}}},
        {SetDemand{{.name = "d2", .source = "n5", .target = "n1"}},
         SetDemand{{.name = "d3", .volume = 0}}},
        {RemoveArc{"a5"}, AddArc{{.name = "new", .source = "n0", .target = "n9", .capacity = 9}}},
        {UpdateNode{{.name = "n6", .down = true}}},
        {}};
    for (const std::vector<Change>& batch : batches) {
      for (Budget budget{.kicks = 3000}; !budget.exhausted();) {
        stage->search.step(budget);
      }
      network = batch.empty() ? random_network(random, {.nodes = 7, .arcs = 30})
                              : changed(network, batch);
      auto next = std::make_unique<Stage>(network, team);
      next->inherit(*stage);
      stage = std::move(next);
      expect_sound(stage->front());
    }
  }
}

TEST(Front, AfterASmallChangeTheInheritedOneIsFilledAtOnce) {
  Team team(1);
  Random random(4);
  const Network network = random_network(random, kRoomy);
  const auto filled_after = [&](double factor) {
    Stage first(network, team);
    for (Budget budget; !first.search.filled();) {
      first.search.step(budget);
    }
    const std::weak_ptr<const Assignment> old = first.search.front().back().assignment;
    Stage next(changed(network, {ScaleDemands{factor}}), team);
    next.inherit(first);
    EXPECT_TRUE(old.expired()) << "a mended routing should take the old one's place in memory";
    return next.search.filled();
  };
  EXPECT_TRUE(filled_after(0.99));
  EXPECT_FALSE(filled_after(0.5)) << "its ends may be far from the true ones";
}

TEST(Front, AfterALinkFailureTheInheritedOneIsFilledAtOnceAndThenSketchedAgain) {
  Team team(1);
  const Network network = with_gravity_traffic(generate_topology(24, 6, 1), {.load = 0.6});
  Stage first(network, team);
  for (Budget budget; !first.search.filled();) {
    first.search.step(budget);
  }
  const std::string link = network.arcs()[id_at<ArcId>(network.arcs().size() - 1)].link;
  Stage next(changed(network, {UpdateLink{{.name = link, .down = true}}}), team);
  next.inherit(first);
  EXPECT_TRUE(next.search.filled());
  EXPECT_GE(next.search.front().size(), 10);
  expect_sound(next.front());
  ASSERT_TRUE(next.search.sketching());
  for (Budget budget; next.search.sketching();) {
    next.search.step(budget);
  }
  expect_sound(next.front());
}

}  // namespace
}  // namespace fluxo::testing

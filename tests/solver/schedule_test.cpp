#include "solver/schedule/schedule.h"

#include <set>

#include <gtest/gtest.h>

#include "solver/model/concerns.h"
#include "solver/paths/path_check.h"
#include "solver/periods/timetable.h"
#include "solver/schedule/starts.h"
#include "tests/solver/slow_igp.h"

namespace fluxo::testing {
namespace {

// Every schedule of some networks, one after another.
class SlowSchedules {
 public:
  SlowSchedules(const Schedule& like, Policy policy) : like_(&like), policy_(std::move(policy)) {
    for (const PlannedPeriod& period : like.periods) {
      routings_.push_back(routings_of(period.network));
    }
  }

  // Of the best one within the budgets, if there is any.
  std::optional<Figures> best() const {
    std::optional<Figures> best;
    std::vector<const One*> chosen;
    extend(chosen, best);
    return best;
  }

  static Figures together(const std::vector<Figures>& periods) {
    Figures all;
    for (const Figures& one : periods) {
      all.max_utilization = std::max(all.max_utilization, one.max_utilization);
      all.cost += one.cost;
      all.congestion += one.congestion;
      all.overload += one.overload;
      all.strain += one.strain;
      all.above_ceiling += one.above_ceiling;
      all.hot_load += one.hot_load;
      all.steered += one.steered;
      all.profile.insert(all.profile.end(), one.profile.begin(), one.profile.end());
    }
    std::ranges::sort(all.profile, std::greater<>());
    return all;
  }

  static std::uint64_t changes(ChangeUnit unit, PathView from, PathView to) {
    if (from.empty() || to.empty() || unit == ChangeUnit::kMoves) {
      return from.empty() || to.empty() || same_path(from, to) ? 0 : 1;
    }
    Path different;
    std::ranges::set_symmetric_difference(std::set(from.begin(), from.end()),
                                          std::set(to.begin(), to.end()),
                                          std::back_inserter(different));
    return different.size();
  }

 private:
  struct One {
    std::vector<Path> ways;
    PerArc<double> loads;
    Figures figures;
  };

  std::vector<One> routings_of(const Network& network) const {
    const Graph& graph = network.graph();
    const SlowIgp igp(network);
    std::vector<One> routings{{{}, PerArc<double>(graph.arc_count())}};
    network.demands().for_each([&](DemandId, const Demand& demand) {
      std::vector<Path> ways =
          graph.steers() ? igp.all_lists(demand) : allowed_paths(network, demand);
      ways.resize(std::max<std::size_t>(ways.size(), 1));
      std::vector<One> longer;
      for (const One& start : routings) {
        for (const Path& way : ways) {
          One& one = longer.emplace_back(start);
          one.ways.push_back(way);
          one.figures.steered += graph.steers() && is_steered(way) ? 1U : 0U;
          for (const auto& [arc, share] : graph.steers() ? igp.shares(way) : whole(way)) {
            one.loads[arc] += share * demand.volume;
            one.figures.cost += share * demand.volume * network.arcs()[arc].cost;
          }
        }
      }
      routings = std::move(longer);
    });
    for (One& one : routings) {
      one.figures = measure(graph, policy_, one.loads, one.figures.cost, one.figures.steered);
    }
    return routings;
  }

  // NOLINTNEXTLINE(misc-no-recursion)
  void extend(std::vector<const One*>& chosen, std::optional<Figures>& best) const {
    if (chosen.size() == routings_.size()) {
      std::vector<Figures> periods(chosen.size());
      std::ranges::transform(chosen, periods.begin(), &One::figures);
      const Figures all = together(periods);
      best = !best || better(policy_, all, *best) ? all : best;
      return;
    }
    for (const One& next : routings_[chosen.size()]) {
      std::uint64_t spent = 0;
      for (std::size_t i = 0; !chosen.empty() && i < next.ways.size(); ++i) {
        spent += changes(like_->unit, chosen.back()->ways[i], next.ways[i]);
      }
      if (spent <= like_->periods[chosen.size()].budget) {
        chosen.push_back(&next);
        extend(chosen, best);
        chosen.pop_back();
      }
    }
  }

  const Schedule* like_;
  Policy policy_;
  std::vector<std::vector<One>> routings_;
};

// A ring of four nodes with two chords, and three demands.
Network tiny_ring(Random& random) {
  const auto node = [](std::size_t i) { return fmt::format("n{}", i % 4); };
  NetworkEditor editor;
  for (std::size_t i = 0; i < 4; ++i) {
    editor(AddNode{{.name = node(i)}});
  }
  for (std::size_t i = 0; i < 6; ++i) {
    editor(AddLink{{.name = fmt::format("l{}", i),
                    .source = node(i),
                    .target = node(i + (i < 4 ? 1 : 2)),
                    .capacity = 5 + random.below(10),
                    .cost = 1 + random.below(3)}});
  }
  for (std::size_t i = 0; i < 3; ++i) {
    const std::size_t from = random.below(2);
    editor(AddDemand{{fmt::format("d{}", i), node(from), node(from + 1 + random.below(3)), 1}});
  }
  return std::move(editor).finish().network;
}

// Each has volumes of its own, and most have a link out.
std::vector<Period> random_periods(const Network& network, std::size_t count,
                                   std::uint64_t most_budget, Random& random) {
  std::vector<Period> periods;
  while (periods.size() < count) {
    Period& period = periods.emplace_back(
        Period{.name = std::to_string(periods.size()), .budget = random.below(most_budget + 1)});
    network.demands().for_each([&](DemandId, const Demand& demand) {
      period.changes.emplace_back(SetDemand{{.name = demand.name, .volume = random.below(9)}});
    });
    if (random.chance(0.7)) {
      const Arc& arc = network.arcs()[id_at<ArcId>(random.below(network.arcs().size()))];
      period.changes.emplace_back(UpdateLink{{.name = arc.link, .down = true}});
    }
  }
  return periods;
}

Figures figures_of(const Schedule& schedule) {
  std::vector<Figures> periods;
  periods.reserve(schedule.periods.size());
  for (const PlannedPeriod& period : schedule.periods) {
    periods.push_back(period.routing.figures(period.network, period.policy));
  }
  return SlowSchedules::together(periods);
}

void expect_true_changes(const Schedule& schedule) {
  for (std::size_t i = 1; i < schedule.periods.size(); ++i) {
    const PlannedPeriod& period = schedule.periods[i];
    std::uint64_t changes = 0;
    for (const DemandId id : period.network.demands().slots()) {
      changes +=
          SlowSchedules::changes(schedule.unit, schedule.periods[i - 1].routing[id].installed.way(),
                                 period.routing[id].installed.way());
    }
    EXPECT_EQ(period.changes, changes);
  }
}

enum class Kind : std::uint8_t { kPaths, kListsByMoves, kListsBySegments };

class TinySchedules : public ::testing::TestWithParam<std::tuple<Objective, Kind>> {};

TEST_P(TinySchedules, EqualBruteForceAndTheirBoundIsTrue) {
  const auto [objective, kind] = GetParam();
  const ChangeUnit unit =
      kind == Kind::kListsBySegments ? ChangeUnit::kSegments : ChangeUnit::kMoves;
  int compared = 0;
  for (std::uint64_t seed = 1; seed <= 12; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Policy policy{.objective = objective, .min_gain = 0};
    policy.segments =
        kind == Kind::kPaths ? SegmentRules() : SegmentRules{Forwarding::kSegments, 2, true};
    policy.utilization_ceiling = seed % 3 == 0 ? std::optional(0.7) : std::nullopt;
    const Network network = tiny_ring(random);
    const std::vector<Period> periods = random_periods(network, kind == Kind::kPaths ? 2 : 3,
                                                       unit == ChangeUnit::kMoves ? 1 : 6, random);
    const auto search = [&](std::uint64_t iterations) {
      return plan_schedule(network, periods, unit, policy,
                           {.iterations = iterations, .stop_when_settled = false, .seed = seed});
    };
    Schedule found = search(30);
    const std::optional<Figures> best = SlowSchedules(found, policy).best();
    if (!best) {
      continue;
    }
    ++compared;
    // Under kBalance, what breaks the ties of a whole profile is not searched for.
    const double ties = objective == Objective::kBalance ? 0 : 1;
    // Most need far less than a search with no limits takes to settle.
    found = gain(policy, *best, figures_of(found), ties) > 0 ? search(2000) : found;
    expect_true_changes(found);
    for (const PlannedPeriod& period : found.periods) {
      EXPECT_LE(period.changes, period.budget);
    }
    const Figures ours = figures_of(found);
    EXPECT_EQ(gain(policy, *best, ours, ties), 0);
    EXPECT_EQ(gain(policy, ours, *best, ties), 0);
    EXPECT_NEAR(found.objective_value, objective_value(policy, *best), 1e-9);
    EXPECT_LE(found.lower_bound.value_or(0), objective_value(policy, *best) * kFitRatio);
  }
  EXPECT_GE(compared, 10);
}

INSTANTIATE_TEST_SUITE_P(
    Objectives, TinySchedules,
    ::testing::Combine(
        ::testing::Values(Objective::kCost, Objective::kCongestion, Objective::kBlend,
                          Objective::kMaxUtilization, Objective::kBalance),
        ::testing::Values(Kind::kPaths, Kind::kListsByMoves, Kind::kListsBySegments)));
INSTANTIATE_TEST_SUITE_P(Steered, TinySchedules,
                         ::testing::Combine(::testing::Values(Objective::kSteered),
                                            ::testing::Values(Kind::kListsByMoves,
                                                              Kind::kListsBySegments)));

// AB goes out in the second period, so with no move allowed the first must avoid it already.
TEST(Schedules, AnEarlierRoutingPreparesForALaterOutage) {
  const Network network = diamond({{"AD", 4}});
  const auto paths = [&](std::uint64_t budget) {
    const std::vector<Period> periods{
        {"mon"},
        {.name = "tue", .changes = {UpdateArc{{.name = "AB", .down = true}}}, .budget = budget}};
    const Schedule found =
        plan_schedule(network, periods, ChangeUnit::kMoves, {}, {.iterations = 10});
    return path_of(network, found.periods[0].routing, "AD") + ", " +
           path_of(network, found.periods[1].routing, "AD");
  };
  EXPECT_EQ(paths(0), "AC CD, AC CD");
  EXPECT_EQ(paths(1), "AB BD, AC CD");
}

TEST(Schedules, ABudgetThatNoRouteCanMeetIsExceededByTheLeast) {
  const std::vector<Period> periods{
      {"mon", {UpdateArc{{.name = "AC", .down = true}}}},
      {.name = "tue", .changes = {UpdateArc{{.name = "AB", .down = true}}}, .budget = 0}};
  const Schedule found = plan_schedule(diamond({{"AD", 4}, {"BD", 1}}), periods, ChangeUnit::kMoves,
                                       {}, {.iterations = 10});
  EXPECT_EQ(found.periods[1].changes, 1U);
  EXPECT_EQ(found.periods[1].summary.unrouted_demands, 0U);
}

// The second period's shorter path saves a hundredth of a percent of the cost.
TEST(Schedules, AChangeMustGainMoreThanMinGain) {
  const Network network = sketch("AB", {{"AB", 10, 10'000}, {"AB2", 10, 10'001}}, {{"AB", 1}});
  const std::vector<Period> periods{{"mon"}, {"tue", {UpdateArc{{.name = "AB2", .cost = 9'999}}}}};
  const auto changes = [&](double min_gain) {
    return plan_schedule(network, periods, ChangeUnit::kMoves, {.min_gain = min_gain},
                         {.iterations = 10})
        .periods[1]
        .changes;
  };
  EXPECT_EQ(changes(1e-6), 1U);
  EXPECT_EQ(changes(1e-3), 0U);
}

TEST(Schedules, EveryRouteIsValidWhateverTheConstraintsDrainsAndFailures) {
  for (std::uint64_t seed = 1; seed <= 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const bool steers = seed % 2 == 0;
    Policy policy{.objective = seed % 4 < 2 ? Objective::kBalance : Objective::kCost};
    policy.segments = {steers ? Forwarding::kSegments : Forwarding::kPaths,
                       seed % 3 == 0 ? 3U : 0U};
    policy.max_steered = seed % 8 == 0 ? std::optional(2U) : std::nullopt;
    const Network plain = with_random_metrics(random_network(random, {.arcs = 16}), random);
    const Network network =
        constrained(plain, steers ? Constraint::kHops : Constraint::kMixed, random);
    std::vector<Period> periods = random_periods(network, 4, 2, random);
    periods[2].changes.emplace_back(UpdateNode{{.name = "n1", .drained = true}});
    const Schedule found = plan_schedule(network, periods, ChangeUnit::kMoves, policy,
                                         {.iterations = 10, .threads = 2, .seed = seed});
    expect_true_changes(found);
    for (const PlannedPeriod& period : found.periods) {
      PathCheck check(period.network);
      period.network.demands().for_each([&](DemandId id, const Demand&) {
        const Route& route = period.routing[id];
        EXPECT_TRUE(route.routed() ? check.valid(id, route.installed)
                                   : route.state == check.why_unrouted(id));
      });
      if (!steers && seed % 3 != 0) {
        expect_valid(period.network, period.routing, period.summary);
      }
    }
  }
}

TEST(Schedules, NoPeriodSteersMoreThanMaxSteered) {
  Random random(3);
  const Network network = random_network(random, kRoomy);
  const Policy policy{
      .objective = Objective::kBalance, .segments = {Forwarding::kSegments, 3}, .max_steered = 4};
  const Schedule found = plan_schedule(network, random_periods(network, 3, 2, random),
                                       ChangeUnit::kMoves, policy, {.iterations = 20});
  for (const PlannedPeriod& period : found.periods) {
    EXPECT_GT(period.summary.steered, 0U);
    EXPECT_LE(period.summary.steered, 4U);
  }
}

TEST(Schedules, ASeedAndAThreadCountGiveOneResult) {
  Random random(5);
  const Network network = random_network(random, kRoomy);
  const std::vector<Period> periods = random_periods(network, 3, 4, random);
  for (const Objective objective : {Objective::kBalance, Objective::kCongestion}) {
    const auto run = [&] {
      return figures_of(plan_schedule(network, periods, ChangeUnit::kMoves,
                                      {.objective = objective}, {.iterations = 40, .threads = 2}));
    };
    EXPECT_EQ(run(), run());
  }
}

TEST(Timetable, ItsSumsFollowEveryChangeAndGoBackToWhatWasKept) {
  Random random(7);
  const Policy policy{.objective = Objective::kBalance, .segments = {Forwarding::kSegments, 3}};
  const Network network = with_random_metrics(random_network(random, kRoomy), random);
  const Timeline timeline =
      timeline_of(network, random_periods(network, 4, 9, random), ChangeUnit::kSegments, policy);
  const Routings start = steady_routings(timeline, policy, Typical::kMean, {.iterations = 1});
  Timetable table(timeline, ways_of(timeline, start));
  Ways kept = table.ways();
  for (int step = 0; step < 300; ++step) {
    const DemandId id = timeline.demands()[random.below(timeline.demands().size())];
    const Demand& demand = timeline.network(0).demands()[id];
    const auto via = id_at<NodeId>(random.below(network.nodes().size()));
    const Path list{node_segment(demand.source, via), node_segment(via, demand.target)};
    const std::size_t first = random.below(4);
    if (via != demand.source && via != demand.target && demand.source != demand.target) {
      table.assign(id, {first, first + 1 + random.below(4 - first)}, list);
    }
    if (random.chance(0.1)) {
      table.keep();
      kept = table.ways();
    } else if (random.chance(0.1)) {
      table.go_back();
      ASSERT_EQ(table.ways(), kept);
    }
    const Merit running = table.merit(policy);
    const Merit afresh = Timetable(timeline, table.ways()).merit(policy);
    ASSERT_EQ(running.changes, afresh.changes);
    ASSERT_EQ(running.figures.steered, afresh.figures.steered);
    ASSERT_NEAR(running.figures.cost, afresh.figures.cost, 1e-8);
    ASSERT_NEAR(running.figures.congestion, afresh.figures.congestion, 1e-6);
  }
}

}  // namespace
}  // namespace fluxo::testing

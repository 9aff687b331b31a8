#include <set>

#include <gtest/gtest.h>

#include "solver/analysis/pareto.h"
#include "solver/analysis/situation.h"
#include "solver/live/moves/idle_steering.h"
#include "solver/model/under_policy.h"
#include "solver/paths/group_paths.h"
#include "solver/paths/path_check.h"
#include "solver/search/strategy/search.h"
#include "solver/segments/min_plus.h"
#include "tests/solver/slow_igp.h"

namespace fluxo::testing {
namespace {

bool keeps_constraints(const Network& network, const Demand& demand, PathView walk) {
  const Constraints constraints = demand.constraints ? *demand.constraints : Constraints();
  const auto barred = [&](ArcId id) {
    const Arc& arc = network.arcs()[id];
    return avoided_tag(constraints, arc) != nullptr || missing_tag(constraints, arc) != nullptr ||
           std::ranges::count(constraints.avoid_nodes, network.nodes()[arc.target].name) > 0;
  };
  return std::ranges::none_of(walk, barred) &&
         (constraints.max_hops == 0 || walk.size() <= constraints.max_hops) &&
         delay_of(network.arcs(), walk) <= delay_limit(constraints);
}

// Of the ways whose walks all keep to the constraints, those with the fewest drained elements; and
// of those, the ones that are the pin, if there are any.
template <class Walks>
std::vector<Path> best_kept(const Network& network, const Demand& demand, std::vector<Path> ways,
                            Walks walks_of) {
  const Path pin = demand.constraints ? pinned_path(network.arcs(), *demand.constraints) : Path();
  const auto rank = [&](const Path& way) {
    std::tuple<bool, std::uint32_t, bool> worst;
    for (const SlowIgp::Walk& walk : walks_of(way)) {
      auto& [broken, drains, off_pin] = worst;
      broken = broken || !keeps_constraints(network, demand, walk.arcs);
      drains = std::max(drains, network.graph().drains(walk.arcs));
      off_pin = off_pin || walk.arcs != pin;
    }
    return worst;
  };
  if (!ways.empty()) {
    const auto best = rank(std::ranges::min(ways, {}, rank));
    std::erase_if(ways, [&](const Path& way) { return rank(way) != best || std::get<0>(best); });
  }
  return ways;
}

// Lists where the network steers, and else paths.
std::vector<Path> allowed_ways(const Network& network, const SlowIgp& igp, const Demand& demand) {
  if (!has_both_ends(network, demand) || demand.source == demand.target) {
    return std::vector<Path>(has_both_ends(network, demand) ? 1 : 0);
  }
  if (network.graph().steers()) {
    return best_kept(network, demand, igp.all_lists(demand),
                     [&](const Path& list) { return igp.walks(list); });
  }
  std::vector<Path> paths = all_paths(network, demand);
  const std::uint32_t most = network.graph().max_segments(demand.source);
  std::erase_if(paths,
                [&](const Path& path) { return most > 0 && igp.fewest_segments(path) > most; });
  return best_kept(network, demand, paths,
                   [](const Path& path) { return std::vector<SlowIgp::Walk>{{path}}; });
}

ArcShares shares_of_way(const Network& network, const SlowIgp& igp, PathView way) {
  return network.graph().steers() ? igp.shares(way) : whole(way);
}

double unit_cost_of(const Network& network, const Demand& demand, const ArcShares& shares) {
  double cost = 0;
  for (const auto& [arc, share] : shares) {
    cost += share * network.graph().unit_cost(Path{arc}, demand.arc_costs.get());
  }
  return cost;
}

void expect_shortest_list(const Network& network, const SlowIgp& igp, const Demand& demand,
                          const Installed& installed) {
  const bool listed = network.graph().max_segments(demand.source) > 0 && !installed.path().empty();
  EXPECT_EQ(installed.has_lists(), listed) << demand.name;
  if (listed) {
    EXPECT_EQ(igp.shares(installed.segments()), whole(installed.path())) << demand.name;
    EXPECT_EQ(installed.segments().size(), igp.fewest_segments(installed.path())) << demand.name;
  }
}

void expect_valid_ways(const Network& network, const Policy& policy, const Routing& routing) {
  const SlowIgp igp(network);
  PerArc<double> loads(network.graph().arc_count());
  double cost = 0;
  std::size_t steered = 0;
  std::size_t forced = 0;
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    const std::vector<Path> allowed = allowed_ways(network, igp, demand);
    const Installed& installed = routing[id].installed;
    ASSERT_EQ(routing[id].routed(), !allowed.empty()) << demand.name;
    if (allowed.empty()) {
      return;
    }
    ASSERT_EQ(std::ranges::count(allowed, copy_of(installed.way())), 1) << demand.name;
    const ArcShares shares = shares_of_way(network, igp, installed.way());
    for (const auto& [arc, share] : shares) {
      loads[arc] += share * demand.volume;
    }
    cost += demand.volume * unit_cost_of(network, demand, shares);
    steered += is_steered(installed.segments()) ? 1U : 0U;
    forced += std::ranges::all_of(allowed, [](const Path& way) { return is_steered(way); }) ? 1 : 0;
    if (!network.graph().steers()) {
      expect_shortest_list(network, igp, demand, installed);
    }
  });
  for (const ArcId arc : loads.ids()) {
    EXPECT_NEAR(routing.load(arc), loads[arc], 1e-9 * (1 + loads[arc]));
  }
  EXPECT_NEAR(routing.figures(network, policy).cost, cost, 1e-9 * (1 + cost));
  EXPECT_EQ(routing.tally().steered_demands, steered);
  EXPECT_LE(steered, std::max(policy.max_steered.value_or(steered), forced));
}

// The best of all routings. Ways that load and count alike are tried once.
Figures brute_force(const Network& network, const Policy& policy) {
  struct Partial {
    PerArc<double> loads;
    double cost = 0;
    std::size_t steered = 0;
  };
  const SlowIgp igp(network);
  std::vector<Partial> partials{{PerArc<double>(network.graph().arc_count())}};
  network.demands().for_each([&](DemandId, const Demand& demand) {
    std::set<std::pair<ArcShares, bool>> choices;
    for (const Path& way : allowed_ways(network, igp, demand)) {
      choices.emplace(shares_of_way(network, igp, way),
                      network.graph().steers() && is_steered(way));
    }
    std::vector<Partial> longer;
    for (const auto& [shares, steered] : choices) {
      for (Partial partial : partials) {
        for (const auto& [arc, share] : shares) {
          partial.loads[arc] += share * demand.volume;
        }
        partial.cost += demand.volume * unit_cost_of(network, demand, shares);
        partial.steered += steered ? 1 : 0;
        longer.push_back(std::move(partial));
      }
    }
    partials = choices.empty() ? partials : longer;
  });
  std::optional<Figures> best;
  for (const auto& [loads, cost, steered] : partials) {
    const Figures figures = measure(network.graph(), policy, loads, cost, steered);
    best = !best || better(policy, figures, *best) ? figures : best;
  }
  return best.value();
}

Network without_protection(const Network& network) {
  std::vector<Change> changes;
  network.demands().for_each([&](DemandId, const Demand& demand) {
    changes.emplace_back(constrain(demand.name, {.protection = Protection::kNone}));
  });
  return changed(network, changes);
}

Network tiny_network(Random& random, std::size_t demands, double oddness = 0.05) {
  Network network = with_random_metrics(
      random_network(random,
                     {.arcs = 14, .demands = demands, .most_capacity = 9, .oddness = oddness}),
      random);
  network = changed(network, {UpdateNode{{.name = "n0", .max_segments = random.below(3)}}});
  return random.chance(0.4) ? without_protection(constrained(network, Constraint::kMixed, random))
                            : network;
}

Policy random_segment_policy(Forwarding forwarding, Random& random) {
  const bool steers = forwarding == Forwarding::kSegments;
  Policy policy{.objective = static_cast<Objective>(random.below(steers ? 6 : 5)),
                .min_gain = 0,
                .segments = {forwarding, static_cast<std::uint32_t>(1 + random.below(3)),
                             random.chance(0.3)}};
  if (random.chance(0.3)) {
    policy.utilization_ceiling = 0.5 + 0.4 * random.uniform();
  }
  if (steers && random.chance(0.3)) {
    policy.max_steered = random.below(3);
  }
  return policy;
}

class SegmentForwarding : public ::testing::TestWithParam<Forwarding> {};

TEST_P(SegmentForwarding, TinyNetworksEqualBruteForce) {
  std::size_t steered = 0;
  for (std::uint64_t seed = 0; seed < 250; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Policy policy = random_segment_policy(GetParam(), random);
    const Situation found = solved(tiny_network(random, 3), policy, {.iterations = 100});
    expect_valid_ways(found.network, policy, found.routing);
    const Figures best = brute_force(found.network, policy);
    const double value = objective_value(policy, best);
    EXPECT_NEAR(found.summary.overload, best.overload, 1e-7);
    EXPECT_NEAR(found.summary.objective_value, value, 1e-7 * (1 + value));
    EXPECT_EQ(found.summary.steered, best.steered);
    EXPECT_LE(found.summary.lower_bound.value_or(0), value * (1 + 1e-9));
    steered += found.summary.steered_demands;
  }
  EXPECT_GT(steered, 50);
}

TEST_P(SegmentForwarding, WhatThePricesProveHoldsForEveryRouting) {
  std::size_t tight = 0;
  for (std::uint64_t seed = 0; seed < 250; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Policy policy = random_segment_policy(GetParam(), random);
    const Network network = under(policy, tiny_network(random, 3));
    const Problem problem(network, policy, first_routing(network, policy));
    Team team(1);
    Search search(Assignment(problem, first_routing(network, policy), team), policy, team, seed);
    for (int step = 0; step < 6; ++step) {
      Budget budget{.kicks = 300};
      search.step_locally(budget);
    }
    const Figures best = brute_force(network, policy);
    const Summary claimed = summarize(policy, best, search.proof());
    EXPECT_LE(claimed.lower_bound.value_or(0), claimed.objective_value * (1 + 1e-9));
    EXPECT_LE(search.proof().least_peak, best.max_utilization * (1 + 1e-9));
    tight += claimed.objective_value > 0 && claimed.gap() < 0.01 ? 1U : 0U;
  }
  EXPECT_GT(tight, 50);
}

TEST_P(SegmentForwarding, EveryRouteStaysValidThroughAnyChange) {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Policy policy = random_segment_policy(GetParam(), random);
    Situation now = solved(tiny_network(random, 8), policy, {.iterations = 5});
    for (int step = 0; step < 8; ++step) {
      SCOPED_TRACE(step);
      if (random.chance(0.2)) {
        policy = random_segment_policy(static_cast<Forwarding>(random.below(2)), random);
      }
      EditedNetwork edited =
          try_random_batch(now.network, random).value_or(EditedNetwork{now.network});
      now.network = under(policy, edited.network);
      const Routing before = now.routing;
      const Reaction reaction = react(now.network, policy, edited.touched, now.routing);
      expect_valid_ways(now.network, policy, now.routing);
      for (const DemandId id : now.routing.slots()) {
        const bool same = now.routing[id].installed == before[id].installed &&
                          now.routing[id].footprint() == before[id].footprint();
        EXPECT_TRUE(same || std::ranges::binary_search(reaction.changed, id));
      }
    }
  }
}

TEST_P(SegmentForwarding, LargerRoutingsAndTheirFrontsAreValid) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Policy policy = random_segment_policy(GetParam(), random);
    const Shape shape{.nodes = 7, .arcs = 26, .demands = 30, .most_capacity = 45, .oddness = 0.02};
    const Network network = with_random_metrics(random_network(random, shape), random);
    const Situation found = solved(network, policy, {.iterations = 30, .threads = 2});
    expect_valid_ways(found.network, policy, found.routing);
    const Front front = find_front(network, policy, {.iterations = 100});
    for (const Front::Point& point : {front.points.front(), front.points.back()}) {
      const Routing routing = front.routing_at(point);
      expect_valid_ways(front.network(), policy, routing);
      EXPECT_NEAR(routing.figures(front.network(), policy).congestion, point.summary.congestion,
                  1e-9 * point.summary.congestion);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Both, SegmentForwarding,
                         ::testing::Values(Forwarding::kPaths, Forwarding::kSegments));

TEST(ListPricing, FindsTheShortestOfAllLists) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Shape shape{.nodes = 7, .arcs = 22, .demands = 8, .oddness = 0};
    const Network network =
        with_random_metrics(random_network(random, shape), random)
            .under(random_segment_policy(Forwarding::kSegments, random).segments);
    const SlowIgp igp(network);
    PerArc<double> weights(network.graph().arc_count());
    std::ranges::generate(weights, [&] { return static_cast<double>(random.below(20)); });
    Team team(1);
    ListPrices prices{.steer_price = static_cast<double>(random.below(3) * 5)};
    prices.lengths.measure(network.graph(), weights, team);
    GroupPaths paths(network.graph());
    network.demands().for_each([&](DemandId id, const Demand& demand) {
      const auto length = [&](PathView list) {
        double total = is_steered(list) ? prices.steer_price / demand.volume : 0;
        for (const auto& [arc, share] : igp.shares(list)) {
          total += share * weights[arc];
        }
        return total;
      };
      if (demand.source == demand.target || !igp.reaches(demand.source, demand.target)) {
        return;
      }
      const double least = length(std::ranges::min(igp.all_lists(demand), {}, length));
      paths.grow(demand.target, weights, nullptr, &prices);
      EXPECT_NEAR(paths.shortest(Commodity::of(demand, id)).bound, least, 1e-9);
      Path list;
      paths.append_shortest(Commodity::of(demand, id), list);
      EXPECT_NEAR(length(list), least, 1e-9);
    });
  }
}

TEST(ListPricing, WideAndNarrowVectorsAgree) {
  Random random(1);
  std::vector<double> a(5 * kMinPlusBlock, kInfinity);
  std::vector<double> b(a.size(), 1);
  EXPECT_EQ(least_sum(a, b), kInfinity);
  for (std::size_t i = 0; i < a.size(); ++i) {
    a[i * 7 % a.size()] = 100 - static_cast<double>(i) + random.uniform();
    EXPECT_EQ(least_sum(a, b), std::ranges::min(a) + 1);
    EXPECT_EQ(least_sum_narrow(a, b), std::ranges::min(a) + 1);
  }
}

TEST(Steering, HasNoNeedlessWaypointAndNoArcWhereANodeSegmentWillDo) {
  std::size_t across = 0;
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Shape shape{.nodes = 7, .arcs = 26, .demands = 30, .most_capacity = 45, .oddness = 0};
    const Network network = with_random_metrics(random_network(random, shape), random);
    const Situation found =
        solved(without_protection(constrained(network, Constraint::kMixed, random)),
               {.objective = Objective::kMaxUtilization, .segments = {Forwarding::kSegments, 3}},
               {.iterations = 30});
    const Graph& graph = found.network.graph();
    const SlowIgp igp(found.network);
    for (const DemandId id : found.routing.steered_demands()) {
      const PathView list = found.routing[id].installed.segments();
      for (std::size_t at = 1; at < list.size(); ++at) {
        const ArcId merged = node_segment(graph.start(list[at - 1]), graph.end(list[at]));
        EXPECT_TRUE(start_of(merged) == end_of(merged) ||
                    igp.shares(Path{merged}) != igp.shares(list.subspan(at - 1, 2)))
            << seed;
      }
      for (const ArcId arc : list) {
        if (!is_node_segment(arc)) {
          ++across;
          const Path by_igp{node_segment(graph.tail(arc), graph.head(arc))};
          EXPECT_NE(igp.shares(by_igp), whole(Path{arc})) << seed;
        }
      }
    }
  }
  EXPECT_GT(across, 10);
}

TEST(Steering, IsTakenBackOnlyWhereItLeavesAMarginUnderNoise) {
  const Policy policy{.objective = Objective::kSteered, .segments = {Forwarding::kSegments}};
  const Situation full = solved(diamond({{"AD", 6}, {"AD2", 5}}), policy, {.iterations = 10});
  ASSERT_EQ(full.summary.steered, 1);
  EXPECT_TRUE(idle_steering(full.network, policy, full.routing, {}).empty());
  const Situation eased =
      immediately_after(full, {{SetDemand{{.name = "AD", .volume = 4.9}}}}).situation;
  const auto moves = [&](const MoveLimits& limits) {
    return idle_steering(eased.network, policy, eased.routing, limits).size();
  };
  EXPECT_EQ(moves({}), 1);
  EXPECT_EQ(moves({.noise = 0.001}), 0);
  EXPECT_EQ(moves({.max_moves = 0}), 0);
  EXPECT_EQ(moves({.held = {eased.network.arcs().find("BD").value()}}), 0);
}

// The path A B C D needs a waypoint at B, since A E C and A D are shorter. Without E, C would do
// too.
TEST(SegmentLists, OneThatStillForcesItsPathIsNotRenewed) {
  const Network network =
      sketch("ABCDE", {{"AB"}, {"BC"}, {"CD"}, {"AE", 10, 0.5}, {"EC", 10, 0.5}, {"AD", 10, 1}},
             {{"AD", 1}})
          .under({.max_segments = 3});
  const auto arc = [&](const char* name) { return network.arcs().find(name).value(); };
  Situation now{network, {.segments = {.max_segments = 3}}};
  now.routing.route(network, DemandId{0}, Path{arc("AB"), arc("BC"), arc("CD")});
  const Path first = copy_of(now.routing[DemandId{0}].installed.segments());
  ASSERT_EQ(first.size(), 2);
  const auto list_after = [&](const std::vector<Change>& changes) {
    return copy_of(
        immediately_after(now, {changes}).situation.routing[DemandId{0}].installed.segments());
  };
  EXPECT_EQ(list_after({UpdateArc{{.name = "AE", .down = true}}}), first);
  EXPECT_EQ(
      list_after({UpdateArc{{.name = "AE", .down = true}}, UpdateArc{{.name = "AD", .down = true}}})
          .size(),
      1);
}

}  // namespace
}  // namespace fluxo::testing

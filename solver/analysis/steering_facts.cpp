#include "solver/analysis/steering_facts.h"

#include <algorithm>

#include "solver/model/concerns.h"
#include "solver/model/constraints.h"
#include "solver/search/response/best_response.h"
#include "solver/segments/list_check.h"

namespace fluxo {
namespace {

// The most hops and delay on any of the list's paths, whatever the demand limits.
ListCheck::Reach longest_of(const Graph& graph, PathView list) {
  const Constraints measuring{.max_delay_ms = 1, .max_hops = 1};
  return ListCheck(graph).reach({.constraints = &measuring}, list);
}

std::vector<Obstacle> broken_rules(const Situation& situation, DemandId id,
                                   const SpreadFacts& igp) {
  const Graph& graph = situation.network.graph();
  const Route& route = situation.routing[id];
  const ListCheck::Reach longest = longest_of(graph, igp.segments);
  Course course{.hops = longest.hops,
                .delay_ms = longest.delay,
                .more_drains = longest.drains > longest_of(graph, route.installed.way()).drains};
  for (const SpreadFacts::Share& share : igp.shares) {
    course.arcs.push_back(share.arc);
  }
  std::vector<Obstacle> obstacles = rules_against(situation, id, course);
  const Constraints* constraints = situation.network.demands()[id].constraints.get();
  if (constraints != nullptr && !constraints->pinned_arcs.empty() && !route.pin_broken) {
    obstacles.push_back({Obstacle::Kind::kPin});
  }
  return obstacles;
}

}  // namespace

SpreadFacts spread_facts(const Situation& situation, DemandId demand, PathView list) {
  const Graph& graph = situation.network.graph();
  const Route& route = situation.routing[demand];
  const Installed installed = Installed::of(graph, list);
  SpreadFacts facts{.segments = {list.begin(), list.end()},
                    .cost = graph.unit_cost(installed.footprint(),
                                            situation.network.demands()[demand].arc_costs.get()),
                    .delay_ms = longest_of(graph, list).delay};
  installed.footprint().for_each([&](ArcId arc, double share) {
    const double added = (share - route.footprint().share_on(arc)) * route.volume;
    const double utilization = (situation.routing.load(arc) + added) / graph.capacity(arc);
    facts.shares.push_back({arc, share, utilization});
    facts.max_utilization = std::max(facts.max_utilization, utilization);
  });
  return facts;
}

std::vector<Obstacle> reasons_to_steer(const Situation& situation, DemandId demand,
                                       const SpreadFacts& igp) {
  std::vector<Obstacle> obstacles = broken_rules(situation, demand, igp);
  const Route& route = situation.routing[demand];
  const SpreadFacts::Share* fullest = &igp.shares.front();
  double most = 0;
  for (const SpreadFacts::Share& share : igp.shares) {
    if (share.share > route.footprint().share_on(share.arc)) {
      add_load_obstacles(situation, share.arc, route.volume > 0 ? share.utilization : 0, obstacles);
      fullest = share.utilization > most ? &share : fullest;
      most = std::max(most, share.utilization);
    }
  }
  if (obstacles.empty()) {
    obstacles.push_back(
        reason_to_stay(situation, demand, igp.segments, fullest->arc, fullest->utilization));
  }
  return obstacles;
}

std::vector<Obstacle> reasons_not_to_steer(const Situation& situation, DemandId demand,
                                           const SpreadFacts& igp) {
  const Network& network = situation.network;
  const Graph& graph = network.graph();
  const Policy& policy = situation.policy;
  const Commodity commodity = Commodity::of(network.demands()[demand], demand);
  const auto no_better = [&](ArcId arc, double utilization) {
    return Obstacle{.kind = Obstacle::Kind::kNoBetterList,
                    .arc = network.arcs()[arc].name,
                    .value = utilization,
                    .limit = static_cast<double>(graph.max_segments(commodity.source))};
  };
  std::vector<Obstacle> obstacles;
  for (const SpreadFacts::Share& share : igp.shares) {
    if (graph.drains(share.arc) > 0) {
      obstacles.push_back(no_better(share.arc, 0));
    }
  }
  if (commodity.volume == 0 || igp.max_utilization <= policy.peak_limit()) {
    return obstacles;
  }
  const ArcId fullest = std::ranges::max(igp.shares, {}, &SpreadFacts::Share::utilization).arc;
  const double dearest = largest_cost(network, {&demand, 1});
  BestResponse response(graph, placement_goal(policy, scale_for(policy, graph, dearest)));
  Path list;
  if (response.improve(commodity, igp.segments, situation.routing.loads(graph), list) <= 0) {
    obstacles.push_back(no_better(fullest, igp.max_utilization));
  } else if (policy.max_steered && situation.summary.steered >= *policy.max_steered) {
    obstacles.push_back(
        {.kind = Obstacle::Kind::kMaxSteered, .limit = static_cast<double>(*policy.max_steered)});
  } else {
    Routing trial = situation.routing;
    trial.route(network, demand, Installed::of(graph, list));
    const Figures figures = trial.figures(network, policy);
    obstacles.push_back(
        better(policy, figures, situation.summary)
            ? Obstacle{.kind = Obstacle::Kind::kCalm,
                       .value = std::min(1.0, gain(policy, figures, situation.summary)),
                       .limit = policy.min_gain}
            : no_better(fullest, igp.max_utilization));
  }
  return obstacles;
}

}  // namespace fluxo

#include "solver/analysis/obstacle.h"

#include <algorithm>
#include <functional>
#include <optional>

#include "solver/model/constraints.h"
#include "solver/model/igp/encoding.h"
#include "solver/paths/path_check.h"
#include "solver/paths/path_finder.h"

namespace fluxo {
namespace {

using Kind = Obstacle::Kind;

enum class Failures : std::uint8_t { kKept, kMended };

// The network's graph with nothing drained, and no limit on segments.
Graph idealised(const Network& network, Failures failures) {
  const bool mend = failures == Failures::kMended;
  Nodes nodes = network.nodes();
  Arcs arcs = network.arcs();
  network.nodes().for_each([&](NodeId id, const Node& node) {
    if (node.drained || node.max_segments > 0 || (mend && node.down)) {
      nodes.edit(id) = {.name = node.name, .down = node.down && !mend};
    }
  });
  network.arcs().for_each([&](ArcId id, const Arc& arc) {
    if (arc.drained || (mend && (arc.down || arc.capacity == 0))) {
      Arc& ideal = arcs.edit(id);
      ideal.drained = false;
      ideal.down = arc.down && !mend;
      ideal.capacity = mend ? 1 : arc.capacity;
    }
  });
  return {nodes, arcs};
}

std::optional<Obstacle> failure_on(const Network& network, ArcId id) {
  const Arc& arc = network.arcs()[id];
  for (const NodeId end : {arc.source, arc.target}) {
    if (const Node& node = network.nodes()[end]; node.down) {
      return Obstacle{.kind = Kind::kNodeDown, .node = node.name};
    }
  }
  if (arc.down || arc.capacity == 0) {
    return Obstacle{arc.down ? Kind::kArcDown : Kind::kNoCapacity, arc.name};
  }
  return std::nullopt;
}

void add_once(Obstacle obstacle, std::vector<Obstacle>& obstacles) {
  if (std::ranges::count(obstacles, obstacle) == 0) {
    obstacles.push_back(std::move(obstacle));
  }
}

void add_broken_constraints(const Network& network, const Constraints& constraints,
                            const Course& course, std::vector<Obstacle>& obstacles) {
  for (const ArcId id : course.arcs) {
    const Arc& arc = network.arcs()[id];
    if (const std::string* tag = avoided_tag(constraints, arc)) {
      obstacles.push_back({.kind = Kind::kAvoidedTag, .arc = arc.name, .tag = *tag});
    }
    if (const std::string* tag = missing_tag(constraints, arc)) {
      obstacles.push_back({.kind = Kind::kMissingTag, .arc = arc.name, .tag = *tag});
    }
    if (const std::string& node = network.nodes()[arc.target].name;
        std::ranges::count(constraints.avoid_nodes, node) > 0) {
      add_once({.kind = Kind::kAvoidedNode, .node = node}, obstacles);
    }
  }
  if (course.delay_ms > delay_limit(constraints)) {
    obstacles.push_back(
        {.kind = Kind::kMaxDelay, .value = course.delay_ms, .limit = constraints.max_delay_ms});
  }
  if (constraints.max_hops > 0 && course.hops > constraints.max_hops) {
    obstacles.push_back({.kind = Kind::kMaxHops,
                         .value = static_cast<double>(course.hops),
                         .limit = static_cast<double>(constraints.max_hops)});
  }
}

// Bars the first obstacle on one path after another until none is left, and then lets go of those
// that the others make needless.
std::vector<Obstacle> cut(const Graph& graph, const Commodity& commodity,
                          const std::function<std::optional<Obstacle>(ArcId)>& obstacle_on) {
  PathFinder finder(graph, {});
  PerArc<double> weights(graph.arc_count(), 1);
  Path path;
  const auto has_path = [&] {
    return finder.find(
               PathFinder::Query::unguided(commodity), [&](ArcId arc) { return weights[arc]; },
               path) < kInfinity;
  };
  Path barred;
  while (has_path()) {
    const auto first =
        std::ranges::find_if(path, [&](ArcId arc) { return obstacle_on(arc).has_value(); });
    if (first == path.end()) {
      return {};
    }
    weights[barred.emplace_back(*first)] = kInfinity;
  }
  std::vector<Obstacle> obstacles;
  for (const ArcId arc : barred) {
    weights[arc] = 1;
    if (has_path()) {
      weights[arc] = kInfinity;
      add_once(obstacle_on(arc).value(), obstacles);
    }
  }
  return obstacles;
}

// The constraints that these obstacles stand for.
Constraints constraints_of(const std::vector<Obstacle>& items) {
  Constraints constraints;
  for (const Obstacle& item : items) {
    if (item.kind == Kind::kAvoidedTag || item.kind == Kind::kMissingTag) {
      (item.kind == Kind::kAvoidedTag ? constraints.avoid_tags : constraints.require_tags)
          .push_back(item.tag);
    } else if (item.kind == Kind::kAvoidedNode) {
      constraints.avoid_nodes.push_back(item.node);
    } else if (item.kind == Kind::kMaxDelay) {
      constraints.max_delay_ms = item.limit;
    } else {
      constraints.max_hops = static_cast<std::uint32_t>(item.limit);
    }
  }
  return constraints;
}

std::vector<Obstacle> items_of(const Constraints& constraints) {
  std::vector<Obstacle> items;
  if (constraints.max_delay_ms > 0) {
    items.push_back({.kind = Kind::kMaxDelay, .limit = constraints.max_delay_ms});
  }
  if (constraints.max_hops > 0) {
    items.push_back({.kind = Kind::kMaxHops, .limit = static_cast<double>(constraints.max_hops)});
  }
  for (const std::string& tag : constraints.avoid_tags) {
    add_once({.kind = Kind::kAvoidedTag, .tag = tag}, items);
  }
  for (const std::string& tag : constraints.require_tags) {
    add_once({.kind = Kind::kMissingTag, .tag = tag}, items);
  }
  for (const std::string& node : constraints.avoid_nodes) {
    add_once({.kind = Kind::kAvoidedNode, .node = node}, items);
  }
  return items;
}

std::vector<Obstacle> conflicting_constraints(const Network& network, Commodity commodity) {
  const Graph graph = idealised(network, Failures::kKept);
  std::vector<Obstacle> items = items_of(*commodity.constraints);
  // The least delay, or the fewest hops, within all items but this one.
  const auto least_without = [&](std::size_t position) {
    std::vector<Obstacle> others = items;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(position));
    const Constraints constraints = constraints_of(others);
    commodity.constraints = &constraints;
    const auto weight = [&](ArcId arc) {
      return items[position].kind == Kind::kMaxDelay ? network.arcs()[arc].delay_ms : 1;
    };
    Path path;
    const double least =
        ConstrainedFinder(graph).find(commodity, weight, nullptr, kInfinity, path).length;
    commodity.constraints = nullptr;
    return least;
  };
  for (std::size_t position = items.size(); position-- > 0;) {
    if (least_without(position) == kInfinity) {
      items.erase(items.begin() + static_cast<std::ptrdiff_t>(position));
    }
  }
  for (std::size_t position = 0; position < items.size(); ++position) {
    items[position].value = items[position].limit > 0 ? least_without(position) : 0;
  }
  return items;
}

// What keeps the source's router from forcing the path, which has only usable arcs.
void add_segment_limits(const Graph& graph, PathView path, std::vector<Obstacle>& obstacles) {
  if (path.empty() || graph.max_segments(graph.tail(path.front())) == 0) {
    return;
  }
  const NodeId source = graph.tail(path.front());
  Path list;
  encode(graph, path, list);
  if (list.size() > graph.max_segments(source)) {
    obstacles.push_back({.kind = Kind::kMaxSegments,
                         .node = graph.node_elements()[source].name,
                         .value = static_cast<double>(list.size()),
                         .limit = static_cast<double>(graph.max_segments(source))});
  }
  for (const ArcId segment : list) {
    if (graph.rules().node_segments_only && !is_node_segment(segment)) {
      obstacles.push_back({Kind::kNodeSegmentsOnly, graph.arc_elements()[segment].name});
    }
  }
}

// Its constraints alone, or else the limits on segments, as they stand in the way of the path with
// the fewest hops that keeps to those.
std::vector<Obstacle> broken_limits(const Network& network, const Commodity& commodity) {
  const Graph free = idealised(network, Failures::kKept);
  Path path;
  if (!ConstrainedFinder(free)
           .find(
               commodity, [](ArcId) { return 1.0; }, nullptr, kInfinity, path)
           .any()) {
    return conflicting_constraints(network, commodity);
  }
  std::vector<Obstacle> obstacles;
  add_segment_limits(network.graph(), path, obstacles);
  return obstacles;
}

std::vector<Obstacle> full_arcs(const Situation& situation, const Commodity& commodity) {
  const Network& network = situation.network;
  PerArc<double> loads(network.graph().arc_count(), commodity.volume);
  network.demands().for_each([&](DemandId id, const Demand& other) {
    if (other.priority >= network.demands()[commodity.demand].priority) {
      situation.routing[id].footprint().add_to(loads, other.volume);
    }
  });
  return cut(network.graph(), commodity, [&](ArcId arc) -> std::optional<Obstacle> {
    const double utilization = loads[arc] / network.graph().capacity(arc);
    if (utilization <= 1 + (kFitRatio - 1) / 2) {
      return std::nullopt;
    }
    return Obstacle{
        .kind = Kind::kFull, .arc = network.arcs()[arc].name, .value = utilization, .limit = 1};
  });
}

// Whether the trial does worse under failures, in a way that comes before the objective.
bool fails_worse(const Policy& policy, const Figures& trial, const std::optional<Survival>& now) {
  if (!policy.aims_at_survival() || !trial.survival || !now) {
    return false;
  }
  const double enough =
      policy.objective == Objective::kWorstUtilization ? 0 : policy.failure_ceiling.value();
  const double worst = trial.survival->utilization;
  return worst > std::max(now->utilization * (1 + kRounding), enough * kFitRatio) ||
         (worst >= now->utilization * (1 - kRounding) &&
          trial.survival->excess > now->excess * kFitRatio);
}

}  // namespace

std::vector<Obstacle> rules_against(const Situation& situation, DemandId demand, PathView path) {
  const Network& network = situation.network;
  const Graph& graph = network.graph();
  const bool more_drains = situation.routing[demand].installed.all_paths(
      [&](PathView own) { return graph.drains(path) > graph.drains(own); });
  std::vector<Obstacle> obstacles = rules_against(
      situation, demand,
      Course{{path.begin(), path.end()}, path.size(), delay_of(network.arcs(), path), more_drains});
  if (std::ranges::all_of(path, [&](ArcId arc) { return graph.usable(arc); })) {
    add_segment_limits(graph, path, obstacles);
  }
  return obstacles;
}

std::vector<Obstacle> rules_against(const Situation& situation, DemandId demand,
                                    const Course& course) {
  const Network& network = situation.network;
  const bool more_drains = course.more_drains;
  std::vector<Obstacle> obstacles;
  for (const ArcId id : course.arcs) {
    const Arc& arc = network.arcs()[id];
    if (const std::optional<Obstacle> failure = failure_on(network, id)) {
      add_once(*failure, obstacles);
    }
    if (more_drains && arc.drained) {
      obstacles.push_back({Kind::kArcDrained, arc.name});
    }
    if (const Node& node = network.nodes()[arc.target];
        more_drains && node.drained && arc.target != network.demands()[demand].target) {
      add_once({.kind = Kind::kNodeDrained, .node = node.name}, obstacles);
    }
  }
  if (const Constraints* constraints = network.demands()[demand].constraints.get()) {
    add_broken_constraints(network, *constraints, course, obstacles);
  }
  return obstacles;
}

void add_load_obstacles(const Situation& situation, ArcId arc, double utilization,
                        std::vector<Obstacle>& obstacles) {
  const std::string& name = situation.network.arcs()[arc].name;
  if (std::ranges::binary_search(situation.held, arc)) {
    obstacles.push_back({Kind::kHeld, name});
  }
  if (utilization > situation.policy.peak_limit()) {
    const bool full = utilization > kFitRatio;
    obstacles.push_back({.kind = full ? Kind::kFull : Kind::kCeiling,
                         .arc = name,
                         .value = utilization,
                         .limit = full ? 1 : situation.policy.utilization_ceiling.value()});
  }
}

Obstacle reason_to_stay(const Situation& situation, DemandId demand, PathView way, ArcId fullest,
                        double utilization) {
  const Policy& policy = situation.policy;
  Routing trial = situation.routing;
  if (policy.survive.any()) {
    PathCheck check(situation.network);
    install(check, demand, way, trial);
  } else {
    trial.route(situation.network, demand, way);
  }
  const Figures figures = trial.figures(situation.network, policy);
  if (const auto& now = situation.summary.survival; fails_worse(policy, figures, now)) {
    return {.kind = Obstacle::Kind::kSurvival,
            .arc = situation.network.arcs()[figures.survival->arc].name,
            .value = figures.survival->utilization,
            .limit = now->utilization};
  }
  if (situation.routing[demand].volume == 0 || better(policy, figures, situation.summary)) {
    const double now = situation.summary.objective_value;
    return {.kind = Kind::kCalm,
            .value = now > 0 ? std::max(0.0, 1 - objective_value(policy, figures) / now) : 0,
            .limit = policy.min_gain};
  }
  return {.kind = Kind::kObjective,
          .arc = situation.network.arcs()[fullest].name,
          .value = utilization};
}

std::vector<Obstacle> faults_of_backup(const Situation& situation, DemandId demand) {
  const Network& network = situation.network;
  const double volume = network.demands()[demand].volume;
  std::vector<Obstacle> faults;
  for (const ArcId id : situation.routing[demand].installed.backup()) {
    const Arc& arc = network.arcs()[id];
    if (network.graph().narrow_arcs({&id, 1}, volume) > 0) {
      faults.push_back(
          {.kind = Kind::kTooNarrow, .arc = arc.name, .value = volume, .limit = arc.capacity});
    }
    if (arc.drained) {
      faults.push_back({Kind::kArcDrained, arc.name});
    }
    if (const Node& node = network.nodes()[arc.target]; node.drained) {
      faults.push_back({.kind = Kind::kNodeDrained, .node = node.name});
    }
  }
  return faults;
}

std::vector<Obstacle> causes_of_no_route(const Situation& situation, DemandId demand) {
  const Network& network = situation.network;
  Commodity commodity = Commodity::of(network.demands()[demand], demand);
  const RouteState state = situation.routing[demand].state;
  if (state == RouteState::kShed) {
    const std::vector<Obstacle> full = full_arcs(situation, commodity);
    return full.empty() ? std::vector{Obstacle{Kind::kCalm}} : full;
  }
  if (state == RouteState::kConstraints) {
    return broken_limits(network, commodity);
  }
  if (state != RouteState::kNoPath) {
    const NodeId end = state == RouteState::kSourceDown ? commodity.source : commodity.target;
    return {{.kind = Kind::kNodeDown, .node = network.nodes()[end].name}};
  }
  commodity.constraints = nullptr;
  const std::vector<Obstacle> failures = cut(idealised(network, Failures::kMended), commodity,
                                             [&](ArcId arc) { return failure_on(network, arc); });
  return failures.empty() ? std::vector{Obstacle{Kind::kDisconnected}} : failures;
}

}  // namespace fluxo

#include "solver/analysis/explanation.h"

#include <algorithm>

#include "solver/model/constraints.h"
#include "solver/model/goal.h"
#include "solver/model/lookup.h"
#include "solver/paths/arc_weights.h"
#include "solver/paths/backup_finder.h"
#include "solver/search/response/response.h"

namespace fluxo {
namespace {

class Explainer {
 public:
  Explainer(const Situation& situation, DemandId id)
      : situation_(&situation),
        network_(&situation.network),
        id_(id),
        demand_(&network_->demands()[id]),
        route_(&situation.routing[id]) {}

  Explanation run() const {
    Explanation explanation{*situation_, id_};
    if (const std::optional<Path> shortest = shortest_path()) {
      explanation.shortest = facts(*shortest);
    }
    if (route_->unrouted()) {
      explanation.obstacles = causes_of_no_route(*situation_, id_);
      return explanation;
    }
    if (route_->pin_broken) {
      explanation.pin_obstacles =
          rules_against(*situation_, id_, pinned_path(network_->arcs(), *demand_->constraints));
    }
    if (route_->installed.by_igp()) {
      add_spread(explanation);
      return explanation;
    }
    if (route_->installed.split()) {
      explanation.parts = facts_of_parts();
      explanation.obstacles = obstacles_on(explanation.shortest.value().arcs);
      return explanation;
    }
    explanation.path = facts(route_->installed.path(), route_->installed.segments());
    if (route_->has_backup()) {
      explanation.backup = facts(route_->installed.backup(), route_->installed.backup_segments());
    }
    if (route_->unfit_backup()) {
      explanation.backup_obstacles = faults_of_backup(*situation_, id_);
    }
    if (route_->unprotected && situation_->policy.survive.any()) {
      explanation.backup_obstacles.push_back({Obstacle::Kind::kNoBackup});
    }
    if (explanation.shortest.value().cost < explanation.path->cost * (1 - 1e-12)) {
      explanation.obstacles = obstacles_on(explanation.shortest->arcs);
    } else {
      explanation.shortest = explanation.path;
    }
    add_hold(explanation);
    return explanation;
  }

 private:
  std::optional<Path> shortest_path() const {
    const Graph& graph = network_->graph();
    ArcWeights costs(graph, 1, PerArc<double>(graph.arc_count()));
    Tree tree(graph, Tree::Drains::kIgnored);
    tree.grow(demand_->target, costs.seen_by(demand_->arc_costs.get()));
    if (!tree.reaches(demand_->source) || network_->nodes()[demand_->source].down) {
      return std::nullopt;
    }
    Path path;
    tree.append_path(demand_->source, path);
    return path;
  }

  void add_spread(Explanation& explanation) const {
    explanation.spread = spread_facts(*situation_, id_, route_->installed.way());
    if (route_->installed.steered()) {
      const ArcId direct = node_segment(demand_->source, demand_->target);
      explanation.igp = spread_facts(*situation_, id_, {&direct, 1});
      explanation.obstacles = reasons_to_steer(*situation_, id_, *explanation.igp);
    } else {
      explanation.obstacles = reasons_not_to_steer(*situation_, id_, *explanation.spread);
    }
  }

  // With all of its volume.
  bool crosses(ArcId arc) const { return route_->footprint().share_on(arc) == 1; }

  bool enters_held(ArcId arc) const {
    return !crosses(arc) && std::ranges::binary_search(situation_->held, arc);
  }

  Figures figures_on(PathView path) const {
    Routing trial = situation_->routing;
    trial.route(*network_, id_, path);
    return trial.figures(*network_, situation_->policy);
  }

  // The path that it would move to if no arc were held.
  std::optional<Path> better_path() const {
    const Graph& graph = network_->graph();
    const Policy& policy = situation_->policy;
    Response response(graph, policy, placement_goal(policy, largest_cost(*network_, {&id_, 1})));
    Path path;
    const bool gains = response.improve(Commodity::of(*demand_, id_), route_->installed.path(),
                                        situation_->routing.loads(graph), path) &&
                       better(policy, figures_on(path), figures_on(route_->installed.path()));
    return gains ? std::optional(path) : std::nullopt;
  }

  void add_hold(Explanation& explanation) const {
    const std::optional<Path> path =
        situation_->held.empty() || route_->installed.path().empty() ? std::nullopt : better_path();
    if (!path || std::ranges::none_of(*path, [&](ArcId arc) { return enters_held(arc); })) {
      return;
    }
    explanation.better = facts(*path);
    for (const ArcId arc : *path) {
      const Obstacle held{Obstacle::Kind::kHeld, network_->arcs()[arc].name};
      if (enters_held(arc) && std::ranges::count(explanation.obstacles, held) == 0) {
        explanation.obstacles.push_back(held);
      }
    }
  }

  // With all of the demand on the arc.
  double utilization(ArcId arc) const {
    const double added = (1 - route_->footprint().share_on(arc)) * demand_->volume;
    return (situation_->routing.load(arc) + added) / network_->graph().capacity(arc);
  }

  PathFacts facts(PathView path, PathView list = {}) const {
    PathFacts facts{{path.begin(), path.end()},
                    network_->graph().unit_cost(path, demand_->arc_costs.get()),
                    delay_of(network_->arcs(), path)};
    facts.segments.assign(list.begin(), list.end());
    for (const ArcId arc : path) {
      facts.max_utilization = std::max(facts.max_utilization, utilization(arc));
    }
    return facts;
  }

  std::vector<PartFacts> facts_of_parts() const {
    std::vector<PartFacts> parts;
    for (const Part& part : route_->installed.parts()) {
      PathFacts path = facts(part.arcs, route_->installed.segments(parts.size()));
      path.max_utilization = 0;
      for (const ArcId arc : part.arcs) {
        path.max_utilization = std::max(path.max_utilization,
                                        arc_use(*network_, situation_->routing, arc).utilization);
      }
      parts.push_back({part.share, std::move(path)});
    }
    return parts;
  }

  bool lacks_backup(PathView path) const {
    const Graph& graph = network_->graph();
    const Commodity commodity = Commodity::of(*demand_, id_);
    const bool own = demand_->constraints && demand_->constraints->protection != Protection::kNone;
    return (own && !ConstrainedFinder(graph).has_backup(commodity, path)) ||
           (graph.failures() != nullptr && !route_->unprotected &&
            !BackupFinder(graph).can_protect(commodity, path));
  }

  std::vector<Obstacle> obstacles_on(PathView path) const {
    std::vector<Obstacle> obstacles = rules_against(*situation_, id_, path);
    if (demand_->constraints && !demand_->constraints->pinned_arcs.empty() && !route_->pin_broken) {
      obstacles.push_back({Obstacle::Kind::kPin});
    } else if (route_->has_backup() && lacks_backup(path)) {
      obstacles.push_back({Obstacle::Kind::kNoBackup});
    }
    for (const ArcId arc : path) {
      if (!crosses(arc)) {
        add_load_obstacles(*situation_, arc, demand_->volume > 0 ? utilization(arc) : 0, obstacles);
      }
    }
    if (obstacles.empty()) {
      const ArcId fullest = std::ranges::max(
          path, {}, [&](ArcId arc) { return crosses(arc) ? 0 : utilization(arc); });
      obstacles.push_back(reason_to_stay(*situation_, id_, path, fullest, utilization(fullest)));
    }
    return obstacles;
  }

  const Situation* situation_;
  const Network* network_;
  DemandId id_;
  const Demand* demand_;
  const Route* route_;
};

}  // namespace

Explanation explain(const Situation& situation, std::string_view demand) {
  return Explainer(situation, existing(situation.network.demands(), "demand", demand)).run();
}

PathAnswer compute_path(const Situation& situation, AddDemand demand) {
  if (demand.name.empty()) {
    demand.name = "new";
    while (situation.network.demands().find(demand.name)) {
      demand.name += "'";
    }
  }
  const auto [after, changed] = immediately_after(situation, {{demand}});
  PathAnswer answer{explain(after, demand.name)};
  const Explanation& explanation = answer.explanation;
  double peak = explanation.path ? explanation.path->max_utilization : 0;
  peak = explanation.spread ? explanation.spread->max_utilization : peak;
  for (const PartFacts& part : explanation.parts) {
    peak = std::max(peak, part.path.max_utilization);
  }
  for (const DemandId id : changed) {
    answer.displaced += after.routing[id].shed() && situation.routing[id].routed() ? 1U : 0U;
  }
  answer.fits = after.routing[explanation.demand].routed() &&
                (peak <= after.policy.peak_limit() || demand.volume == 0) && answer.displaced == 0;
  return answer;
}

}  // namespace fluxo

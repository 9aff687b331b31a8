#include "solver/paths/path_check.h"

#include <algorithm>

#include "solver/model/constraints.h"
#include "solver/model/goal.h"
#include "solver/model/igp/encoding.h"
#include "solver/model/limits.h"

namespace fluxo {

bool PathCheck::valid(DemandId id, PathView path) {
  const Graph& graph = network_->graph();
  const Demand& demand = network_->demands()[id];
  if (graph.steers() && !path.empty()) {
    return demand.source != demand.target && is_list(graph, path, demand.source, demand.target) &&
           lists_.allows(Commodity::of(demand, id), path);
  }
  if (network_->nodes()[demand.source].down || !graph.is_path(path, demand.source, demand.target)) {
    return false;
  }
  if (demand.constraints || constrained_.limits_segments(demand.source)) {
    return constrained_.allows(Commodity::of(demand, id), path);
  }
  return !graph.has_drains() || graph.drains(path) == 0 ||
         drain_rule_.toward(demand.target).permits(path);
}

bool PathCheck::may_follow_igp(DemandId id) {
  const Demand& demand = network_->demands()[id];
  const ArcId direct = node_segment(demand.source, demand.target);
  return valid(id, PathView(&direct, 1));
}

bool PathCheck::valid_without_backup(DemandId id, PathView path) {
  const Demand& demand = network_->demands()[id];
  if (!demand.constraints || path.empty()) {
    return valid(id, path);
  }
  return network_->graph().is_path(path, demand.source, demand.target) &&
         constrained_.allows_without_backup(Commodity::of(demand, id), path);
}

bool PathCheck::connected(NodeId source, NodeId target) {
  if (reaching_.find(target) == nullptr) {
    std::uint8_t* reaches = reaching_.add(target);
    reaches[index(target)] = 1;
    for (std::vector<NodeId> waiting{target}; !waiting.empty();) {
      const NodeId node = waiting.back();
      waiting.pop_back();
      for (const auto [tail, arc] : network_->graph().in(node)) {
        if (std::exchange(reaches[index(tail)], 1) == 0) {
          waiting.push_back(tail);
        }
      }
    }
  }
  return reaching_.find(target)[index(source)] != 0;
}

RouteState PathCheck::why_unrouted(DemandId id) {
  const Demand& demand = network_->demands()[id];
  if (!has_both_ends(*network_, demand)) {
    return network_->nodes()[demand.source].down ? RouteState::kSourceDown
                                                 : RouteState::kTargetDown;
  }
  if (!connected(demand.source, demand.target)) {
    return RouteState::kNoPath;
  }
  const Commodity commodity = Commodity::of(demand, id);
  const bool has_way = network_->graph().steers() ? !lists_.any(commodity).empty()
                                                  : constrained_.unrestricted(commodity) ||
                                                        constrained_.has_path(commodity);
  return has_way ? RouteState::kShed : RouteState::kConstraints;
}

// A narrow arc is no reason to replace a backup here, since the search weighs that by its load.
Path PathCheck::surviving_backup(DemandId id, PathView path, PathView old) {
  const Graph& graph = network_->graph();
  const Demand& demand = network_->demands()[id];
  const Commodity commodity = Commodity::of(demand, id);
  const Protection own = demand.constraints ? demand.constraints->protection : Protection::kNone;
  const auto flaws = [&](PathView backup) {
    return std::tuple(own != Protection::kNone && !keeps_apart(network_->arcs(), own, path, backup),
                      losses_of(graph, path, backup).avoidable, graph.drains(backup));
  };
  const bool serves =
      old.empty() ||
      (graph.is_path(old, demand.source, demand.target) && !same_path(old, path) &&
       (constrained_.unrestricted(commodity) || constrained_.suits_as_backup(commodity, old)));
  if (serves && flaws(old) == decltype(flaws(old))()) {
    return {old.begin(), old.end()};
  }
  const auto narrow = [&](ArcId arc) {
    return static_cast<double>(graph.narrow_arcs({&arc, 1}, demand.volume) * graph.node_count());
  };
  Path backup;
  (backups_ ? *backups_ : backups_.emplace(graph)).find(commodity, path, narrow, backup);
  return serves && flaws(old) <= flaws(backup) ? Path(old.begin(), old.end()) : backup;
}

Path PathCheck::backup_for(DemandId id, PathView path, PathView old) {
  if (network_->graph().failures() != nullptr && !path.empty()) {
    return surviving_backup(id, path, old);
  }
  const Demand& demand = network_->demands()[id];
  if (!demand.constraints || demand.constraints->protection == Protection::kNone || path.empty()) {
    return {};
  }
  const Graph& graph = network_->graph();
  const Commodity commodity = Commodity::of(demand, id);
  const bool serves = !old.empty() && graph.is_path(old, demand.source, demand.target) &&
                      constrained_.is_backup(commodity, path, old);
  const auto flaws = [&](PathView arcs) {
    return std::pair(graph.drains(arcs), graph.narrow_arcs(arcs, demand.volume));
  };
  if (serves && flaws(old) == flaws({})) {
    return {old.begin(), old.end()};
  }
  // First the fewest drained elements, then the fewest arcs too narrow for it, then the least cost.
  const auto most_hops = static_cast<double>(graph.node_count());
  const double dearest =
      std::max({graph.largest_cost(), largest_own_cost(demand), kSmallestQuantity});
  const auto weight = [&](ArcId arc) {
    const auto [drains, narrow] = flaws({&arc, 1});
    return drains * most_hops + static_cast<double>(narrow) +
           graph.unit_cost(PathView(&arc, 1), commodity.own_costs) / (dearest * most_hops);
  };
  Path backup;
  if (!constrained_.find_backup(commodity, path, weight, backup)) {
    return {};
  }
  return serves && flaws(old) <= flaws(backup) ? Path(old.begin(), old.end()) : backup;
}

}  // namespace fluxo

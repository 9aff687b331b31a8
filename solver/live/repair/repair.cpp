#include "solver/live/repair/repair.h"

#include <algorithm>

#include "solver/live/repair/igp_effects.h"
#include "solver/live/repair/placer.h"
#include "solver/model/constraints.h"
#include "solver/paths/path_check.h"
#include "solver/search/response/construct.h"

namespace fluxo {
namespace {

// The demands that a change of topology may concern: those with a path or a backup on a touched or
// drained arc, those with no path or an empty one, and those that lack something that they ask for.
std::vector<DemandId> concerned_by(const Network& network, const Touched& touched,
                                   const Routing& routing) {
  const Graph& graph = network.graph();
  PerArc<std::uint8_t> suspect(graph.arc_count());
  for (const ArcId arc : touched.arcs) {
    suspect[arc] = 1;
  }
  // Failures alone bring no backup within reach, and mend no pin. But another failure that hits
  // both a path and its backup may now be one that nothing survives.
  const bool only_failures =
      std::ranges::none_of(touched.arcs, [&](ArcId arc) { return graph.usable(arc); }) &&
      std::ranges::all_of(touched.nodes, [&](NodeId node) { return network.nodes()[node].down; });
  const Tally& tally = routing.tally();
  bool any = !touched.nodes.empty() || routing.backup_count() > 0 || graph.failures() != nullptr ||
             tally.unrouted_demands + tally.unprotected_demands + tally.broken_pins > 0;
  // Otherwise only failed arcs matter, and reached_by_igp() finds the IGP's routes that crossed
  // them.
  bool any_usable = false;
  for (const ArcId arc : graph.arcs()) {
    if (!graph.usable(arc) || graph.drains(arc) > 0) {
      suspect[arc] = 1;
    }
    const bool crossed = suspect[arc] != 0 && routing.route_count(arc) > 0;
    any = any || crossed;
    any_usable = any_usable || (crossed && graph.usable(arc));
  }
  std::vector<DemandId> concerned;
  if (!any) {
    return concerned;
  }
  const auto suspected = [&](ArcSpan arcs) {
    return std::ranges::any_of(arcs, [&](ArcId arc) { return suspect[arc] != 0; });
  };
  for (const DemandId id : routing.slots()) {
    const Route& route = routing[id];
    if (route.igp_segment != kNone<ArcId> && !any_usable && !route.lacks_something()) {
      continue;
    }
    if (route.footprint().empty()
            ? route.state != RouteState::kAbsent
            : (only_failures ? route.unprotected && route.exposed : route.lacks_something()) ||
                  suspected(route.footprint().arcs()) || suspected(route.installed.backup())) {
      concerned.push_back(id);
    }
  }
  return concerned;
}

bool has_too_many_parts(const Network& network, const Policy& policy, DemandId id,
                        const Installed& installed) {
  return installed.split() && installed.part_count() > paths_allowed(policy, network.demands()[id]);
}

class Repair {
 public:
  Repair(const Network& network, const Policy& policy, Routing& routing)
      : network_(&network), policy_(&policy), routing_(&routing), check_(network) {}

  // Gives the demand what is still valid of its old route, or else has it wait for a new path.
  void review(DemandId id, const Route& old) {
    const PathView backup = old.installed.backup();
    if (old.routed() && check_.valid(id, old.installed) &&
        !has_too_many_parts(*network_, *policy_, id, old.installed)) {
      routing_->route(
          *network_, id,
          old.installed.with_backup(check_.backup_for(id, old.installed.path(), backup)));
      repaired_.kept.push_back(id);
      const Route& route = (*routing_)[id];
      if (route.installed != old.installed || route.notes() != old.notes()) {
        repaired_.changed.push_back(id);
      }
      return;
    }
    repaired_.changed.push_back(id);
    const Graph& graph = network_->graph();
    const bool failed =
        !std::ranges::all_of(old.footprint().arcs(), [&](ArcId arc) { return graph.usable(arc); });
    if (old.shed() && policy_->sheds()) {
      routing_->unroute(*network_, id, check_.why_unrouted(id));
    } else if (failed && !backup.empty() && !graph.steers() &&
               check_.valid_without_backup(id, backup)) {
      install(check_, id, backup, *routing_);
      if ((*routing_)[id].unprotected && !check_.valid(id, backup)) {
        routing_->mark_for_reprotection(id);
      }
      repaired_.switched.push_back(id);
    } else {
      if (!old.routed()) {
        repaired_.fresh.push_back(id);
      } else if (!failed && old.installed.by_igp() == graph.steers() &&
                 graph.drains(old.footprint().arcs()) > 0) {
        repaired_.drained.push_back({id, old.installed.with_backup({})});
      }
      wait(id, old.installed, failed);
    }
  }

  // The same for the route that the routing has, with a shortcut for a plain one.
  void review(DemandId id) {
    if (routing_->is_plain(*network_, id) && check_.valid(id, (*routing_)[id].installed.path())) {
      routing_->reweigh(*network_, id);
      repaired_.kept.push_back(id);
    } else {
      review(id, Route((*routing_)[id]));
    }
  }

  Repaired finish() && {
    if (!waiting_.empty() || !incomplete_.empty()) {
      sort_for_placing(*network_, waiting_);
      sort_for_placing(*network_, incomplete_);
      std::vector<DemandId> all = waiting_;
      all.insert(all.end(), incomplete_.begin(), incomplete_.end());
      Placer placer(*network_, *policy_, all, *routing_);
      placer.place(waiting_);
      placer.complete(incomplete_, repaired_.switched);
      // Demands placed early may have taken the room that later ones need.
      placer.reconsider(waiting_);
    }
    if (policy_->max_steered && routing_->tally().steered_demands > *policy_->max_steered) {
      keep_to_max_steered(*policy_->max_steered);
    }
    routing_->mark_current(*network_);
    return std::move(repaired_);
  }

 private:
  void keep_to_max_steered(std::uint64_t most) {
    for (const DemandId id : Placer(*network_, *policy_, {}, *routing_).keep_to_max_steered(most)) {
      repaired_.changed.push_back(id);
      std::erase(repaired_.kept, id);
    }
    sort_unique(repaired_.changed);
  }

  // The largest parts that are still valid stay, as many as the demand may have.
  void wait(DemandId id, const Installed& old, bool failed) {
    const std::size_t most = paths_allowed(*policy_, network_->demands()[id]);
    std::vector<Part> parts = old.split() && most > 1 ? old.parts() : std::vector<Part>();
    std::size_t kept = 0;
    for (Part& part : parts) {
      const bool stays = kept < most && check_.valid(id, part.arcs);
      part.arcs = stays ? part.arcs : SmallPath();
      kept += stays ? 1U : 0U;
    }
    if (kept == 0) {
      routing_->clear(id);
      waiting_.push_back(id);
      return;
    }
    routing_->route(*network_, id, Installed(std::move(parts)));
    incomplete_.push_back(id);
    if (failed) {
      repaired_.switched.push_back(id);
    }
  }

  const Network* network_;
  const Policy* policy_;
  Routing* routing_;
  PathCheck check_;
  std::vector<DemandId> waiting_;
  // These wait only with some of their parts.
  std::vector<DemandId> incomplete_;
  Repaired repaired_;
};

}  // namespace

Repaired repair(const Network& network, const Policy& policy, const Touched& touched,
                Routing& routing) {
  std::vector<DemandId> suspects;
  if (routing.survives() != network.graph().survives()) {
    network.demands().for_each([&](DemandId id, const Demand&) { suspects.push_back(id); });
  } else if (touched.topology()) {
    suspects = concerned_by(network, touched, routing);
  }
  for (const auto& more : {reached_by_igp(network, routing), routing.awaiting_reprotection(),
                           policy.sheds() ? std::vector<DemandId>() : routing.shed_demands()}) {
    suspects.insert(suspects.end(), more.begin(), more.end());
  }
  std::ranges::copy_if(routing.split_demands(), std::back_inserter(suspects), [&](DemandId id) {
    return network.demands().contains(id) &&
           has_too_many_parts(network, policy, id, routing[id].installed);
  });
  sort_unique(suspects);
  std::vector<DemandId> concerned;
  std::ranges::set_union(touched.demands, suspects, std::back_inserter(concerned));
  for (const DemandId id : touched.removed_demands) {
    routing.clear(id);
  }
  Repair repair(network, policy, routing);
  for (const DemandId id : concerned) {
    if (network.demands().contains(id)) {
      repair.review(id);
    }
  }
  Repaired repaired = std::move(repair).finish();
  // An arc's slot may have gone to another arc, so even a path that is kept may read differently.
  std::vector<DemandId>& changed = repaired.changed;
  changed.insert(changed.end(), suspects.begin(), suspects.end());
  changed.insert(changed.end(), touched.removed_demands.begin(), touched.removed_demands.end());
  sort_unique(changed);
  return repaired;
}

Repaired carry_over(const Network& old_network, const Routing& old_routing, const Network& network,
                    const Policy& policy, Routing& routing) {
  PerArc<ArcId> new_ids(old_network.arcs().slot_count(), kNone<ArcId>);
  old_network.arcs().for_each(
      [&](ArcId id, const Arc&) { new_ids[id] = network.arcs().namesake(old_network.arcs(), id); });
  Routing carried;
  Repair repair(network, policy, carried);
  network.demands().for_each([&](DemandId id, const Demand&) {
    Route old = old_routing[old_network.demands().namesake(network.demands(), id)];
    old.installed = old.installed.renamed([&](ArcId arc) {
      return is_node_segment(arc) ? namesake_in(network.graph(), old_network.graph(), arc)
                                  : new_ids[arc];
    });
    repair.review(id, old);
  });
  Repaired repaired = std::move(repair).finish();
  routing = std::move(carried);
  return repaired;
}

std::vector<DemandId> make_moves(const Network& network, std::span<const Move> moves,
                                 Routing& routing) {
  PathCheck check(network);
  std::vector<DemandId> moved;
  for (const auto& [id, to] : moves) {
    if (!(routing[id].routed() || routing[id].shed()) || !is_move(routing, id, to) ||
        !check.valid(id, to)) {
      continue;
    }
    const Route old = routing[id];
    install(check, id, to, routing);
    if (routing.survives().any() &&
        ((routing[id].unprotected && !old.unprotected) || routing[id].installed == old.installed)) {
      routing.route(network, id, old.installed);
    } else {
      moved.push_back(id);
    }
  }
  return moved;
}

}  // namespace fluxo

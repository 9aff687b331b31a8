#include "solver/model/constraints.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "solver/model/limits.h"
#include "solver/model/lookup.h"

namespace fluxo {
namespace {

bool lists(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::find(names, name) != names.end();
}

void check_avoided(const Nodes& nodes, const Demand& demand) {
  for (const std::string& name : demand.constraints->avoid_nodes) {
    const NodeId node = existing(nodes, "node", name);
    if (node == demand.source || node == demand.target) {
      throw InputError(fmt::format("{} is the demand's own {}", quote(name),
                                   node == demand.source ? "source" : "target"));
    }
  }
}

void check_pin(const Nodes& nodes, const Arcs& arcs, const Demand& demand) {
  NodeId at = demand.source;
  std::set<NodeId> visited{at};
  for (const std::string& name : demand.constraints->pinned_arcs) {
    const Arc& arc = arcs[existing(arcs, "arc", name)];
    if (arc.source != at) {
      throw InputError(fmt::format("arc {} leaves {}, but the path is at {}", quote(name),
                                   quote(nodes[arc.source].name), quote(nodes[at].name)));
    }
    at = arc.target;
    if (!visited.insert(at).second) {
      throw InputError(fmt::format("arc {} leads back to {}", quote(name), quote(nodes[at].name)));
    }
  }
  if (at != demand.target) {
    throw InputError(fmt::format("the path ends at {}, and not at the target {}",
                                 quote(nodes[at].name), quote(nodes[demand.target].name)));
  }
}

}  // namespace

std::shared_ptr<const Constraints> updated(const std::shared_ptr<const Constraints>& old,
                                           const ConstraintFields& fields) {
  Constraints next = old ? *old : Constraints();
  next.max_delay_ms =
      checked_quantity("max_delay_ms", fields.max_delay_ms.value_or(next.max_delay_ms));
  next.max_hops = fields.max_hops.value_or(next.max_hops);
  assign_field("avoid_tags", next.avoid_tags, fields.avoid_tags, checked_names);
  assign_field("require_tags", next.require_tags, fields.require_tags, checked_names);
  assign_field("avoid_nodes", next.avoid_nodes, fields.avoid_nodes, checked_names);
  assign_field("pinned_arcs", next.pinned_arcs, fields.pinned_arcs, checked_names);
  next.protection = fields.protection.value_or(next.protection);
  if (next == Constraints()) {
    return nullptr;
  }
  return old && next == *old ? old : std::make_shared<const Constraints>(std::move(next));
}

void check_constraints(const Nodes& nodes, const Arcs& arcs, const Demand& demand) {
  std::string_view field = "avoid_nodes";
  try {
    check_avoided(nodes, demand);
    field = "pinned_arcs";
    if (!demand.constraints->pinned_arcs.empty()) {
      check_pin(nodes, arcs, demand);
    }
    field = "max_paths";
    if (demand.max_paths > 1 && needs_one_path(*demand.constraints)) {
      throw InputError(
          fmt::format("a demand with {} takes one path; give it max_paths 1, or drop that",
                      demand.constraints->pinned_arcs.empty() ? "protection" : "pinned_arcs"));
    }
  } catch (const InputError& error) {
    throw error.at(field);
  }
}

void check_constraints_still_hold(const Nodes& nodes, const Arcs& arcs, const Demands& demands) {
  demands.for_each([&](DemandId, const Demand& demand) {
    try {
      if (demand.constraints) {
        check_constraints(nodes, arcs, demand);
      }
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("demand {} would be left with {}; change or remove that demand too",
                      quote(demand.name), error.what()),
          InputError::Kind::kInUse);
    }
  });
}

bool may_split(const Policy& policy, const Demands& demands) {
  bool any = false;
  demands.for_each(
      [&](DemandId, const Demand& demand) { any = any || paths_allowed(policy, demand) > 1; });
  return any;
}

void check_suits_policy(const Policy& policy, const Demand& demand) {
  const bool protection = demand.constraints && demand.constraints->protection != Protection::kNone;
  if (policy.segments.forwarding == Forwarding::kSegments && (protection || demand.max_paths > 1)) {
    throw InputError(fmt::format("demand {}: {} does not go with forwarding segments",
                                 quote(demand.name),
                                 protection ? "protection" : "max_paths above 1"));
  }
  if (policy.survive.any() && !policy.only_igp() && demand.max_paths > 1) {
    throw InputError(
        fmt::format("demand {}: max_paths above 1 does not go with survive", quote(demand.name)));
  }
}

bool keeps_apart(const Arcs& arcs, Protection protection, PathView path, PathView backup) {
  const bool nodes = protection == Protection::kNode || protection == Protection::kAll;
  const bool groups = protection == Protection::kRiskGroup || protection == Protection::kAll;
  const NodeId target = arcs[path.back()].target;
  const auto together = [&](ArcId one, ArcId other) {
    const Arc& a = arcs[one];
    const Arc& b = arcs[other];
    return a.link == b.link || (nodes && a.target == b.target && a.target != target) ||
           (groups &&
            std::ranges::find_first_of(a.risk_groups, b.risk_groups) != a.risk_groups.end());
  };
  return !backup.empty() && std::ranges::find_first_of(path, backup, together) == path.end();
}

const std::string* avoided_tag(const Constraints& constraints, const Arc& arc) {
  const auto found = std::ranges::find_first_of(constraints.avoid_tags, arc.tags);
  return found == constraints.avoid_tags.end() ? nullptr : &*found;
}

const std::string* missing_tag(const Constraints& constraints, const Arc& arc) {
  const auto found = std::ranges::find_if(
      constraints.require_tags, [&](const std::string& tag) { return !lists(arc.tags, tag); });
  return found == constraints.require_tags.end() ? nullptr : &*found;
}

Path pinned_path(const Arcs& arcs, const Constraints& constraints) {
  Path path;
  for (const std::string& name : constraints.pinned_arcs) {
    path.push_back(arcs.find(name).value());
  }
  return path;
}

double delay_of(const Arcs& arcs, PathView path) {
  double delay = 0;
  for (const ArcId arc : path) {
    delay += arcs[arc].delay_ms;
  }
  return delay;
}

}  // namespace fluxo

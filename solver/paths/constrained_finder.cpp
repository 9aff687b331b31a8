#include "solver/paths/constrained_finder.h"

#include <algorithm>

#include "solver/model/constraints.h"
#include "solver/model/igp/encoding.h"
#include "solver/paths/pair_search.h"

namespace fluxo {
namespace {

// Bounds a workspace's memory. Rules that are forgotten take a search or two to work out again.
constexpr std::size_t kMostRules = 100'000;

const Constraints kNoConstraints;

}  // namespace

bool ConstrainedFinder::open(const Rules& rules, ArcId arc) const {
  const Constraints& constraints = *rules.commodity.constraints;
  if (std::ranges::binary_search(rules.avoided, graph_->head(arc))) {
    return false;
  }
  if (constraints.avoid_tags.empty() && constraints.require_tags.empty()) {
    return true;
  }
  const Arc& element = graph_->arc_elements()[arc];
  return avoided_tag(constraints, element) == nullptr &&
         missing_tag(constraints, element) == nullptr;
}

bool ConstrainedFinder::keeps_to(const Rules& rules, PathView path) const {
  const LabelSearch::Limits& limits = rules.query.limits;
  return path.size() <= limits.hops &&
         (limits.delay == kInfinity || delay_of(graph_->arc_elements(), path) <= limits.delay) &&
         (limits.segments == LabelSearch::kNoLimit || router_can_force(*graph_, path)) &&
         std::ranges::all_of(path, [&](ArcId arc) { return open(rules, arc); });
}

bool ConstrainedFinder::clear_of_marks(PathView path) const {
  return std::ranges::none_of(path, [&](ArcId arc) { return exposure_->exposed(arc); });
}

// Leaves in scratch_ a backup that it had to search for.
bool ConstrainedFinder::backup_exists(const Rules& rules, PathView primary) {
  exposure_->mark(rules.commodity, primary);
  if (!rules.backup.empty() && (clear_of_marks(rules.backup) || clear_of_marks(rules.primary))) {
    return true;
  }
  return search_->any(
      rules.query, [&](ArcId arc) { return !exposure_->exposed(arc) && open(rules, arc); },
      scratch_);
}

void ConstrainedFinder::count_drains(Rules& rules) {
  const auto is_open = [&](ArcId arc) { return open(rules, arc); };
  LabelSearch::Query query = rules.query;
  while (rules.fewest_drains > 0 && search_->any(query, is_open, scratch_)) {
    rules.fewest_drains = graph_->drains(scratch_);
    query.limits.drains = rules.fewest_drains - 1;
  }
}

void ConstrainedFinder::find_pair(Rules& rules) {
  const auto primary = [&](PathView banned, Path& path) {
    const auto is_open = [&](ArcId arc) {
      return open(rules, arc) && !std::ranges::binary_search(banned, arc);
    };
    const double hops = search_->any(rules.primary_query(), is_open, path)
                            ? static_cast<double>(path.size())
                            : kInfinity;
    return Found{hops, hops};
  };
  const auto test = [&](PathView arcs) { return backup_exists(rules, arcs); };
  rules.needs_backup = shortest_with_backup(primary, test, rules.primary).any();
  if (rules.needs_backup) {
    rules.backup = scratch_;
  }
}

bool ConstrainedFinder::protected_enough(Rules& rules, PathView primary) {
  if (!rules.needs_backup || backup_exists(rules, primary)) {
    return true;
  }
  if (rules.backup.empty()) {
    find_pair(rules);
  }
  return !rules.needs_backup;
}

ConstrainedFinder::Rules& ConstrainedFinder::rules_for(const Commodity& commodity) {
  const Constraints& constraints =
      commodity.constraints != nullptr ? *commodity.constraints : kNoConstraints;
  if (const auto known = rules_.find(&constraints);
      known != rules_.end() && known->second.query.source == commodity.source &&
      known->second.query.target == commodity.target) {
    return known->second;
  }
  if (rules_.size() == kMostRules) {
    rules_.clear();
  }
  if (!search_) {
    search_.emplace(*graph_);
  }
  const std::uint32_t hops =
      constraints.max_hops > 0 ? constraints.max_hops : LabelSearch::kNoLimit;
  Rules& rules = rules_[&constraints] = {
      commodity, {commodity.source, commodity.target, {hops, delay_limit(constraints)}}};
  rules.commodity.constraints = &constraints;
  if (limits_segments(commodity.source)) {
    rules.query.limits.segments = graph_->max_segments(commodity.source);
  }
  for (const std::string& name : constraints.avoid_nodes) {
    rules.avoided.push_back(graph_->node_elements().find(name).value());
  }
  std::ranges::sort(rules.avoided);
  if (graph_->has_drains()) {
    count_drains(rules);
  }
  Path pin = pinned_path(graph_->arc_elements(), constraints);
  if (graph_->is_reversed()) {
    std::ranges::reverse(pin);
  }
  if (graph_->is_path(pin, commodity.source, commodity.target) && keeps_to(rules, pin) &&
      graph_->drains(pin) <= rules.fewest_drains) {
    rules.pin = std::move(pin);
  }
  if (constraints.protection != Protection::kNone && commodity.source != commodity.target) {
    if (!exposure_) {
      exposure_.emplace(*graph_);
    }
    rules.needs_backup = true;
  }
  return rules;
}

Found ConstrainedFinder::find(const Commodity& commodity, const Weight& weight, const Guide& guide,
                              double cutoff, Path& path) {
  Rules& rules = rules_for(commodity);
  const auto take = [&](const Path& known) {
    double length = 0;
    for (const ArcId arc : known) {
      length += weight(arc);
    }
    if (length >= cutoff) {
      return kInfinity;
    }
    path = known;
    return length;
  };
  if (!rules.pin.empty()) {
    const double length = take(rules.pin);
    return {length, length};
  }
  // Constraints can force a path across more drained elements than the guide reckons with.
  const Guide none;
  const Guide& valid_guide = rules.fewest_drains == 0 || !graph_->has_drains() ? guide : none;
  const auto primary = [&](PathView banned, Path& found) {
    const auto seen = [&](ArcId arc) {
      return open(rules, arc) && !std::ranges::binary_search(banned, arc) ? weight(arc) : kInfinity;
    };
    return search_->shortest(rules.primary_query(cutoff), seen, valid_guide, found);
  };
  if (!rules.needs_backup) {
    return primary({}, path);
  }
  Found found = shortest_with_backup(
      primary, [&](PathView arcs) { return protected_enough(rules, arcs); }, path);
  if (!found.any() && found.bound < kInfinity && !rules.primary.empty()) {
    found.length = take(rules.primary);
  }
  return found;
}

Found ConstrainedFinder::find(const Commodity& commodity, const Tree& tree,
                              const PerArc<double>& weights, Path& path) {
  if (!tree.reaches(commodity.source)) {
    return {};
  }
  path.clear();
  tree.append_path(commodity.source, path);
  if (allows(commodity, path)) {
    return {tree.distance(commodity.source), tree.distance(commodity.source)};
  }
  return find(
      commodity, [&](ArcId arc) { return weights[arc]; },
      [&](NodeId node) { return tree.distance(node); }, kInfinity, path);
}

bool ConstrainedFinder::has_path(const Commodity& commodity) {
  const Rules& rules = rules_for(commodity);
  return search_->any(rules.query, [&](ArcId arc) { return open(rules, arc); }, scratch_);
}

bool ConstrainedFinder::allows_without_backup(const Commodity& commodity, PathView path) {
  const Rules& rules = rules_for(commodity);
  return rules.pin.empty() ? keeps_to(rules, path) && graph_->drains(path) <= rules.fewest_drains
                           : same_path(path, rules.pin);
}

bool ConstrainedFinder::allows(const Commodity& commodity, PathView path) {
  if (commodity.constraints == nullptr && graph_->drains(path) == 0) {
    return !limits_segments(commodity.source) || router_can_force(*graph_, path);
  }
  if (!allows_without_backup(commodity, path)) {
    return false;
  }
  Rules& rules = rules_for(commodity);
  return !rules.pin.empty() || protected_enough(rules, path);
}

bool ConstrainedFinder::is_backup(const Commodity& commodity, PathView primary, PathView backup) {
  const Rules& rules = rules_for(commodity);
  exposure_->mark(commodity, primary);
  return clear_of_marks(backup) && keeps_to(rules, backup);
}

bool ConstrainedFinder::has_backup(const Commodity& commodity, PathView primary) {
  return backup_exists(rules_for(commodity), primary);
}

bool ConstrainedFinder::find_backup(const Commodity& commodity, PathView primary,
                                    const Weight& weight, Path& backup) {
  rules_for(commodity);
  exposure_->mark(commodity, primary);
  const auto apart = [&](ArcId arc) { return exposure_->exposed(arc) ? kInfinity : weight(arc); };
  return find_within_limits(commodity, apart, backup);
}

bool ConstrainedFinder::find_within_limits(const Commodity& commodity, const Weight& weight,
                                           Path& path) {
  const Rules& rules = rules_for(commodity);
  const auto seen = [&](ArcId arc) { return open(rules, arc) ? weight(arc) : kInfinity; };
  return search_->shortest(rules.query, seen, nullptr, path).any();
}

}  // namespace fluxo

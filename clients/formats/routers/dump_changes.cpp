#include "clients/formats/routers/dump_changes.h"

#include <algorithm>
#include <map>
#include <set>
#include <string_view>

#include "clients/formats/routers/frr.h"

namespace fluxo::formats {
namespace {

using Labels = google::protobuf::RepeatedPtrField<std::string>;

// None if the list stays as it is.
std::optional<v1::NameList> relabelled(const Labels& live, const Labels& dump,
                                       std::string_view prefix) {
  v1::NameList list;
  for (const std::string& name : live) {
    if (!name.starts_with(prefix) && std::ranges::count(dump, name) == 0) {
      list.add_names(name);
    }
  }
  list.mutable_names()->MergeFrom(dump);
  return std::ranges::is_permutation(list.names(), live) ? std::nullopt : std::optional(list);
}

// Without an id, and so empty if nothing differs.
v1::ArcUpdate update_of(const v1::Arc& live, const v1::Arc& dump) {
  v1::ArcUpdate update;
  if (live.source() != dump.source() || live.target() != dump.target()) {
    update.set_source(dump.source());
    update.set_target(dump.target());
  }
  if (live.capacity() != dump.capacity()) {
    update.set_capacity(dump.capacity());
  }
  if (live.cost() != dump.cost()) {
    update.set_cost(dump.cost());
  }
  if (live.igp_metric() != dump.igp_metric()) {
    update.set_igp_metric(dump.igp_metric());
  }
  if (live.delay_ms() != dump.delay_ms()) {
    update.set_delay_ms(dump.delay_ms());
  }
  if (live.local_address() != dump.local_address()) {
    update.set_local_address(dump.local_address());
  }
  if (live.remote_address() != dump.remote_address()) {
    update.set_remote_address(dump.remote_address());
  }
  if (live.adjacency_sid() != dump.adjacency_sid()) {
    update.set_adjacency_sid(dump.adjacency_sid());
  }
  if (const auto tags = relabelled(live.tags(), dump.tags(), kAdminGroupPrefix)) {
    *update.mutable_tags() = *tags;
  }
  if (const auto groups = relabelled(live.risk_groups(), dump.risk_groups(), kSrlgPrefix)) {
    *update.mutable_risk_groups() = *groups;
  }
  if (live.down() != dump.down()) {
    update.set_down(dump.down());
  }
  return update;
}

// Without an id, and so empty if nothing differs. A position comes from a file beside the dump.
v1::NodeUpdate update_of(const v1::Node& live, const v1::Node& dump) {
  v1::NodeUpdate update;
  if (dump.has_router_id() && live.router_id() != dump.router_id()) {
    update.set_router_id(dump.router_id());
  }
  if (live.node_sid() != dump.node_sid()) {
    update.set_node_sid(dump.node_sid());
  }
  if (dump.has_max_segments() && live.max_segments() != dump.max_segments()) {
    update.set_max_segments(dump.max_segments());
  }
  if (dump.has_latitude() && (!live.has_latitude() || live.latitude() != dump.latitude())) {
    update.set_latitude(dump.latitude());
  }
  if (dump.has_longitude() && (!live.has_longitude() || live.longitude() != dump.longitude())) {
    update.set_longitude(dump.longitude());
  }
  if (live.down() != dump.down()) {
    update.set_down(dump.down());
  }
  return update;
}

void add_nodes_that_are_there(const v1::Network& live, const v1::Network& dump,
                              std::vector<v1::Change>& changes) {
  const auto nodes = by_id(live.nodes());
  for (const v1::Node& node : dump.nodes()) {
    if (const auto known = nodes.find(node.id()); known == nodes.end()) {
      *changes.emplace_back().mutable_add_node() = node;
    } else if (auto update = update_of(*known->second, node); update.ByteSizeLong() > 0) {
      update.set_id(node.id());
      *changes.emplace_back().mutable_update_node() = std::move(update);
    }
  }
}

// The dump's links whose arcs are in one link already, which keeps its name. So an arc whose
// reverse has gone for now stays in its link.
std::set<std::string_view> settled_links(const v1::Network& live, const v1::Network& dump) {
  const auto arcs = by_id(live.arcs());
  std::map<std::string_view, std::set<std::string_view>> live_links;
  for (const v1::Arc& arc : dump.arcs()) {
    const auto known = arcs.find(arc.id());
    live_links[arc.link()].insert(known == arcs.end() ? arc.link() : known->second->link());
  }
  std::set<std::string_view> settled;
  for (const auto& [link, names] : live_links) {
    if (names.size() == 1) {
      settled.insert(link);
    }
  }
  return settled;
}

// A link that is renumbered during its maintenance comes back under another id. One that had gone
// before says nothing of a parallel link that comes back now.
std::set<std::pair<std::string_view, std::string_view>> ends_of_lost_drains(
    const v1::Network& live, const v1::Network& dump) {
  const auto arcs = by_id(dump.arcs());
  std::set<std::pair<std::string_view, std::string_view>> ends;
  for (const v1::Arc& arc : live.arcs()) {
    if (arc.drained() && !arc.down() && !arcs.contains(arc.id())) {
      ends.emplace(arc.source(), arc.target());
    }
  }
  return ends;
}

void add_arcs_that_are_there(const v1::Network& live, const v1::Network& dump,
                             std::vector<v1::Change>& changes) {
  const auto arcs = by_id(live.arcs());
  const std::set<std::string_view> settled = settled_links(live, dump);
  const auto drained = ends_of_lost_drains(live, dump);
  for (const v1::Arc& arc : dump.arcs()) {
    const auto known = arcs.find(arc.id());
    if (known == arcs.end()) {
      v1::Arc& added = *changes.emplace_back().mutable_add_arc() = arc;
      added.set_drained(arc.drained() || drained.contains({arc.source(), arc.target()}));
      continue;
    }
    v1::ArcUpdate update = update_of(*known->second, arc);
    if (known->second->link() != arc.link() && !settled.contains(arc.link())) {
      update.set_link(arc.link());
    }
    if (update.ByteSizeLong() > 0) {
      update.set_id(arc.id());
      *changes.emplace_back().mutable_update_arc() = std::move(update);
    }
  }
}

struct InUse {
  std::set<std::string_view> nodes;
  std::set<std::string_view> arcs;
};

InUse used_by_demands(const v1::Network& network) {
  InUse used;
  for (const v1::Demand& demand : network.demands()) {
    used.nodes.insert({demand.source(), demand.target()});
    used.nodes.insert(demand.avoid_nodes().begin(), demand.avoid_nodes().end());
    used.arcs.insert(demand.pinned_arcs().begin(), demand.pinned_arcs().end());
    for (const auto& entry : demand.arc_costs()) {
      used.arcs.insert(entry.first);
    }
  }
  return used;
}

}  // namespace

NodeList nodes_that_stay(const v1::Network& live) {
  InUse used = used_by_demands(live);
  for (const v1::Arc& arc : live.arcs()) {
    if (arc.drained() || used.arcs.contains(arc.id())) {
      used.nodes.insert({arc.source(), arc.target()});
    }
  }
  NodeList nodes;
  for (const v1::Node& node : live.nodes()) {
    if (node.drained() || used.nodes.contains(node.id())) {
      *nodes.Add() = node;
    }
  }
  return nodes;
}

std::vector<v1::Change> changes_to_dump(const v1::Network& live, const v1::Network& dump,
                                        const Removable& removable) {
  std::vector<v1::Change> changes;
  add_nodes_that_are_there(live, dump, changes);
  add_arcs_that_are_there(live, dump, changes);
  InUse used = used_by_demands(live);
  const auto mark_down = [](auto& update, const std::string& id) {
    update.set_id(id);
    update.set_down(true);
  };
  const auto arcs = by_id(dump.arcs());
  for (const v1::Arc& arc : live.arcs()) {
    if (arcs.contains(arc.id())) {
      continue;
    }
    if (!arc.drained() && !used.arcs.contains(arc.id()) && removable.arc(arc)) {
      changes.emplace_back().set_remove_arc(arc.id());
      continue;
    }
    used.nodes.insert({arc.source(), arc.target()});
    if (!arc.down()) {
      mark_down(*changes.emplace_back().mutable_update_arc(), arc.id());
    }
  }
  const auto nodes = by_id(dump.nodes());
  for (const v1::Node& node : live.nodes()) {
    if (nodes.contains(node.id())) {
      continue;
    }
    if (!node.drained() && !used.nodes.contains(node.id()) && removable.node(node)) {
      changes.emplace_back().set_remove_node(node.id());
    } else if (!node.down()) {
      mark_down(*changes.emplace_back().mutable_update_node(), node.id());
    }
  }
  return changes;
}

}  // namespace fluxo::formats

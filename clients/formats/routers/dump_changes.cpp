#include "clients/formats/routers/dump_changes.h"

#include <algorithm>
#include <map>
#include <set>
#include <string_view>

#include "clients/formats/routers/frr.h"

namespace fluxo::formats {
namespace {

using Labels = google::protobuf::RepeatedPtrField<std::string>;

template <class Element>
std::map<std::string_view, const Element*> by_id(
    const google::protobuf::RepeatedPtrField<Element>& elements) {
  std::map<std::string_view, const Element*> found;
  for (const Element& element : elements) {
    found.emplace(element.id(), &element);
  }
  return found;
}

// None if the list stays as it is.
std::optional<v1::NameList> relabelled(const Labels& live, const Labels& dump,
                                       std::string_view prefix) {
  v1::NameList list;
  for (const std::string& name : live) {
    if (!name.starts_with(prefix)) {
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
  if (live.delay_ms() != dump.delay_ms()) {
    update.set_delay_ms(dump.delay_ms());
  }
  // An arc whose reverse has gone for now is named as a link of its own.
  if (live.link() != dump.link() && dump.link() != dump.id()) {
    update.set_link(dump.link());
  }
  if (const auto tags = relabelled(live.tags(), dump.tags(), kAdminGroupPrefix)) {
    *update.mutable_tags() = *tags;
  }
  if (const auto groups = relabelled(live.risk_groups(), dump.risk_groups(), kSrlgPrefix)) {
    *update.mutable_risk_groups() = *groups;
  }
  if (live.down()) {
    update.set_down(false);
  }
  return update;
}

void add_what_is_there(const v1::Network& live, const v1::Network& dump,
                       std::vector<v1::Change>& changes) {
  const auto nodes = by_id(live.nodes());
  for (const v1::Node& node : dump.nodes()) {
    if (const auto known = nodes.find(node.id()); known == nodes.end()) {
      *changes.emplace_back().mutable_add_node() = node;
    } else if (known->second->down()) {
      v1::NodeUpdate& update = *changes.emplace_back().mutable_update_node();
      update.set_id(node.id());
      update.set_down(false);
    }
  }
  const auto arcs = by_id(live.arcs());
  for (const v1::Arc& arc : dump.arcs()) {
    if (const auto known = arcs.find(arc.id()); known == arcs.end()) {
      *changes.emplace_back().mutable_add_arc() = arc;
    } else if (v1::ArcUpdate update = update_of(*known->second, arc); update.ByteSizeLong() > 0) {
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

std::vector<v1::Change> changes_to_dump(const v1::Network& live, const v1::Network& dump) {
  std::vector<v1::Change> changes;
  add_what_is_there(live, dump, changes);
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
    if (!arc.drained() && !used.arcs.contains(arc.id())) {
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
    if (!node.drained() && !used.nodes.contains(node.id())) {
      changes.emplace_back().set_remove_node(node.id());
    } else if (!node.down()) {
      mark_down(*changes.emplace_back().mutable_update_node(), node.id());
    }
  }
  return changes;
}

}  // namespace fluxo::formats

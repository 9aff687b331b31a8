#include "proto/wire/network.h"

#include <algorithm>

#include <fmt/core.h>

#include "proto/wire/pages.h"
#include "proto/wire/plain_update.h"
#include "solver/model/input_error.h"
#include "solver/model/network_editor.h"

namespace fluxo::wire {
namespace {

template <class T>
std::optional<T> when(bool present, const T& value) {
  return present ? std::optional(value) : std::nullopt;
}

std::optional<std::string> unless_empty(const std::string& text) {
  return text.empty() ? std::nullopt : std::optional(text);
}

std::vector<std::string> names(const google::protobuf::RepeatedPtrField<std::string>& list) {
  return {list.begin(), list.end()};
}

// Sorted, so that an error always names the same entry.
NamedCosts costs(const google::protobuf::Map<std::string, double>& map) {
  NamedCosts result(map.begin(), map.end());
  std::ranges::sort(result, {}, &NamedCosts::value_type::first);
  return result;
}

static_assert(static_cast<int>(Protection::kAll) == v1::Protection_MAX, "the two list the same");

Protection protection_of(const std::string& demand, v1::Protection protection) {
  if (!v1::Protection_IsValid(protection)) {
    throw InputError(fmt::format("demand {}: protection has the unknown value {}", quote(demand),
                                 static_cast<int>(protection)));
  }
  return static_cast<Protection>(protection);
}

std::optional<std::vector<std::string>> given(
    const google::protobuf::RepeatedPtrField<std::string>& list) {
  return list.empty() ? std::nullopt : std::optional(names(list));
}

// An absent message is the default instance.
std::optional<std::vector<std::string>> given(const v1::NameList& list) {
  return when(&list != &v1::NameList::default_instance(), names(list.names()));
}

// Of a Demand or a DemandUpdate.
template <class Message>
std::shared_ptr<const ConstraintFields> constraints(const Message& demand) {
  ConstraintFields fields{
      when(demand.has_max_delay_ms(), demand.max_delay_ms()),
      when(demand.has_max_hops(), demand.max_hops()),
      given(demand.avoid_tags()),
      given(demand.require_tags()),
      given(demand.avoid_nodes()),
      given(demand.pinned_arcs()),
      when(demand.has_protection(), protection_of(demand.id(), demand.protection())),
      when(demand.has_max_paths(), demand.max_paths()),
      when(demand.has_color(), demand.color())};
  return fields == ConstraintFields() ? nullptr
                                      : std::make_shared<const ConstraintFields>(std::move(fields));
}

ScaleDemand scaling(const v1::DemandScale& scale) {
  if (!scale.has_factor()) {
    throw InputError(fmt::format("demand {}: factor is missing", quote(scale.id())));
  }
  return {scale.id(), scale.factor()};
}

AddNode addition(const v1::Node& node) {
  return {{.name = node.id(),
           .latitude = when(node.has_latitude(), node.latitude()),
           .longitude = when(node.has_longitude(), node.longitude()),
           .down = node.down(),
           .drained = node.drained(),
           .router_id = when(node.has_router_id(), node.router_id()),
           .max_segments = when(node.has_max_segments(), node.max_segments()),
           .node_sid = node.node_sid()}};
}

AddArc addition(const v1::Arc& arc) {
  return {{.name = arc.id(),
           .source = unless_empty(arc.source()),
           .target = unless_empty(arc.target()),
           .capacity = when(arc.has_capacity(), arc.capacity()),
           .cost = when(arc.has_cost(), arc.cost()),
           .delay_ms = arc.delay_ms(),
           .link = arc.link(),
           .risk_groups = names(arc.risk_groups()),
           .tags = names(arc.tags()),
           .down = arc.down(),
           .drained = arc.drained(),
           .igp_metric = arc.igp_metric(),
           .local_address = arc.local_address(),
           .remote_address = arc.remote_address(),
           .adjacency_sid = arc.adjacency_sid()}};
}

AddLink addition(const v1::Link& link) {
  return {{.name = link.name(),
           .source = unless_empty(link.source()),
           .target = unless_empty(link.target()),
           .capacity = when(link.has_capacity(), link.capacity()),
           .cost = when(link.has_cost(), link.cost()),
           .delay_ms = link.delay_ms(),
           .risk_groups = names(link.risk_groups()),
           .tags = names(link.tags()),
           .drained = link.drained(),
           .igp_metric = link.igp_metric()},
          link.one_way()};
}

AddDemand addition(const v1::Demand& demand) {
  return {{.name = demand.id(),
           .source = unless_empty(demand.source()),
           .target = unless_empty(demand.target()),
           .volume = when(demand.has_volume(), demand.volume()),
           .priority = demand.priority(),
           .arc_costs = costs(demand.arc_costs()),
           .constraints = constraints(demand)}};
}

NodeFields fields(const v1::NodeUpdate& update) {
  return {.name = update.id(),
          .latitude = when(update.has_latitude(), update.latitude()),
          .longitude = when(update.has_longitude(), update.longitude()),
          .down = when(update.has_down(), update.down()),
          .drained = when(update.has_drained(), update.drained()),
          .router_id = when(update.has_router_id(), update.router_id()),
          .max_segments = when(update.has_max_segments(), update.max_segments()),
          .node_sid = when(update.has_node_sid(), update.node_sid())};
}

ArcFields fields(const v1::ArcUpdate& update) {
  return {.name = update.id(),
          .source = when(update.has_source(), update.source()),
          .target = when(update.has_target(), update.target()),
          .capacity = when(update.has_capacity(), update.capacity()),
          .cost = when(update.has_cost(), update.cost()),
          .delay_ms = when(update.has_delay_ms(), update.delay_ms()),
          .link = when(update.has_link(), update.link()),
          .risk_groups = when(update.has_risk_groups(), names(update.risk_groups().names())),
          .tags = when(update.has_tags(), names(update.tags().names())),
          .down = when(update.has_down(), update.down()),
          .drained = when(update.has_drained(), update.drained()),
          .igp_metric = when(update.has_igp_metric(), update.igp_metric()),
          .local_address = when(update.has_local_address(), update.local_address()),
          .remote_address = when(update.has_remote_address(), update.remote_address()),
          .adjacency_sid = when(update.has_adjacency_sid(), update.adjacency_sid())};
}

ArcGroupFields fields(const v1::ArcGroupUpdate& update) {
  return {.name = update.name(),
          .down = when(update.has_down(), update.down()),
          .drained = when(update.has_drained(), update.drained()),
          .capacity = when(update.has_capacity(), update.capacity()),
          .cost = when(update.has_cost(), update.cost()),
          .delay_ms = when(update.has_delay_ms(), update.delay_ms()),
          .risk_groups = given(update.risk_groups()),
          .tags = given(update.tags()),
          .igp_metric = when(update.has_igp_metric(), update.igp_metric())};
}

DemandFields fields(const v1::DemandUpdate& update) {
  DemandFields result{.name = update.id(),
                      .source = when(update.has_source(), update.source()),
                      .target = when(update.has_target(), update.target()),
                      .volume = when(update.has_volume(), update.volume())};
  if (!is_plain(update)) {
    result.priority = when(update.has_priority(), update.priority());
    result.arc_costs = when(update.has_arc_costs(), costs(update.arc_costs().costs()));
    result.constraints = constraints(update);
  }
  return result;
}

ReplaceDemands replacement(const v1::DemandMatrix& matrix) {
  ReplaceDemands result;
  result.demands.reserve(static_cast<std::size_t>(matrix.demands_size()));
  map_pages(result.demands.data(), result.demands.capacity() * sizeof(DemandFields));
  for (const v1::DemandUpdate& demand : matrix.demands()) {
    result.demands.push_back(fields(demand));
  }
  return result;
}

std::optional<Change> change_of(const v1::Change& change) {
  switch (change.kind_case()) {
    case v1::Change::kAddNode:
      return addition(change.add_node());
    case v1::Change::kUpdateNode:
      return UpdateNode{fields(change.update_node())};
    case v1::Change::kRemoveNode:
      return RemoveNode{change.remove_node()};
    case v1::Change::kAddArc:
      return addition(change.add_arc());
    case v1::Change::kUpdateArc:
      return UpdateArc{fields(change.update_arc())};
    case v1::Change::kRemoveArc:
      return RemoveArc{change.remove_arc()};
    case v1::Change::kAddLink:
      return addition(change.add_link());
    case v1::Change::kRemoveLink:
      return RemoveLink{change.remove_link()};
    case v1::Change::kUpdateLink:
      return UpdateLink{fields(change.update_link())};
    case v1::Change::kUpdateRiskGroup:
      return UpdateRiskGroup{fields(change.update_risk_group())};
    case v1::Change::kAddDemand:
      return addition(change.add_demand());
    case v1::Change::kSetDemand:
      return SetDemand{fields(change.set_demand())};
    case v1::Change::kRemoveDemand:
      return RemoveDemand{change.remove_demand()};
    case v1::Change::kReplaceDemands:
      return replacement(change.replace_demands());
    case v1::Change::kScaleDemands:
      return ScaleDemands{change.scale_demands()};
    case v1::Change::kScaleDemand:
      return scaling(change.scale_demand());
    case v1::Change::KIND_NOT_SET:
      break;
  }
  return std::nullopt;
}

void set_constraints(const Constraints& constraints, v1::Demand& message) {
  if (constraints.max_delay_ms > 0) {
    message.set_max_delay_ms(constraints.max_delay_ms);
  }
  if (constraints.max_hops > 0) {
    message.set_max_hops(constraints.max_hops);
  }
  message.mutable_avoid_tags()->Assign(constraints.avoid_tags.begin(),
                                       constraints.avoid_tags.end());
  message.mutable_require_tags()->Assign(constraints.require_tags.begin(),
                                         constraints.require_tags.end());
  message.mutable_avoid_nodes()->Assign(constraints.avoid_nodes.begin(),
                                        constraints.avoid_nodes.end());
  message.mutable_pinned_arcs()->Assign(constraints.pinned_arcs.begin(),
                                        constraints.pinned_arcs.end());
  if (constraints.protection != Protection::kNone) {
    message.set_protection(static_cast<v1::Protection>(constraints.protection));
  }
}

template <class Message>
void look_ahead(const NetworkEditor& /*editor*/,
                const google::protobuf::RepeatedPtrField<Message>& /*messages*/, int /*at*/) {}

// To add a demand takes less time than to wait for its memory. So that is asked for in stages, each
// of which needs the one before: the message, its texts, and the name's place in the table.
[[gnu::always_inline]] inline void look_ahead(
    const NetworkEditor& editor, const google::protobuf::RepeatedPtrField<v1::Demand>& demands,
    int at) {
  constexpr int kStage = 4;
  constexpr std::size_t kCacheLine = 64;
  if (at + 3 * kStage >= demands.size()) {
    return;
  }
  const auto message = std::as_bytes(std::span(&demands[at + 3 * kStage], 1));
  for (std::size_t offset = 0; offset < message.size(); offset += kCacheLine) {
    __builtin_prefetch(&message[offset]);
  }
  const v1::Demand& nearer = demands[at + 2 * kStage];
  for (const std::string* text : {&nearer.id(), &nearer.source(), &nearer.target()}) {
    __builtin_prefetch(text);
  }
  editor.expect_demand(demands[at + kStage].id());
}

template <class Message>
void add_all(NetworkEditor& editor, std::string_view list,
             const google::protobuf::RepeatedPtrField<Message>& messages) {
  for (int i = 0; i < messages.size(); ++i) {
    if (messages[i].id().empty()) {
      throw InputError(fmt::format("{}[{}]: id is missing or empty", list, i));
    }
    look_ahead(editor, messages, i);
    editor(addition(messages[i]));
  }
}

}  // namespace

Network from_wire(const v1::Network& message) {
  NetworkEditor editor;
  editor.set_name(message.name());
  add_all(editor, "nodes", message.nodes());
  add_all(editor, "arcs", message.arcs());
  editor.expect_demands(static_cast<std::size_t>(message.demands_size()));
  add_all(editor, "demands", message.demands());
  return std::move(editor).finish().network;
}

AddNode from_wire(const v1::Node& message) {
  return addition(message);
}

AddArc from_wire(const v1::Arc& message) {
  return addition(message);
}

AddDemand from_wire(const v1::Demand& message) {
  return addition(message);
}

std::vector<Change> from_wire(const google::protobuf::RepeatedPtrField<v1::Change>& messages) {
  std::vector<Change> changes;
  changes.reserve(static_cast<std::size_t>(messages.size()));
  // Each takes a pass over all demands, so a small batch of many could run for hours.
  constexpr int kMostMatrixChanges = 16;
  int matrix_changes = 0;
  for (const v1::Change& message : messages) {
    matrix_changes += message.has_scale_demands() || message.has_replace_demands() ? 1 : 0;
    if (matrix_changes > kMostMatrixChanges) {
      throw InputError(
          fmt::format("changes[{}]: a batch may scale or replace all demands at most {} times",
                      changes.size(), kMostMatrixChanges));
    }
    std::optional<Change> change = change_of(message);
    if (!change) {
      throw InputError(fmt::format("changes[{}]: kind is missing", changes.size()));
    }
    changes.push_back(std::move(*change));
  }
  return changes;
}

void to_wire(const Node& node, v1::Node& message) {
  message.set_id(node.name);
  if (node.latitude) {
    message.set_latitude(*node.latitude);
  }
  if (node.longitude) {
    message.set_longitude(*node.longitude);
  }
  message.set_down(node.down);
  message.set_drained(node.drained);
  if (node.max_segments > 0) {
    message.set_max_segments(node.max_segments);
  }
  if (!node.router_id.empty()) {
    message.set_router_id(node.router_id);
  }
  if (node.node_sid > 0) {
    message.set_node_sid(node.node_sid);
  }
}

void to_wire(const Network& network, const Arc& arc, v1::Arc& message) {
  message.set_id(arc.name);
  message.set_source(network.nodes()[arc.source].name);
  message.set_target(network.nodes()[arc.target].name);
  message.set_capacity(arc.capacity);
  message.set_cost(arc.cost);
  message.set_delay_ms(arc.delay_ms);
  if (arc.igp_metric > 0) {
    message.set_igp_metric(arc.igp_metric);
  }
  if (!arc.local_address.empty()) {
    message.set_local_address(arc.local_address);
  }
  if (!arc.remote_address.empty()) {
    message.set_remote_address(arc.remote_address);
  }
  if (arc.adjacency_sid > 0) {
    message.set_adjacency_sid(arc.adjacency_sid);
  }
  message.set_link(arc.link);
  message.mutable_risk_groups()->Assign(arc.risk_groups.begin(), arc.risk_groups.end());
  message.mutable_tags()->Assign(arc.tags.begin(), arc.tags.end());
  message.set_down(arc.down);
  message.set_drained(arc.drained);
}

void to_wire(const Network& network, const Demand& demand, v1::Demand& message) {
  message.set_id(demand.name);
  message.set_source(network.nodes()[demand.source].name);
  message.set_target(network.nodes()[demand.target].name);
  message.set_volume(demand.volume);
  message.set_priority(demand.priority);
  if (demand.max_paths > 0) {
    message.set_max_paths(demand.max_paths);
  }
  if (demand.color > 0) {
    message.set_color(demand.color);
  }
  if (demand.arc_costs) {
    for (const auto [arc, cost] : *demand.arc_costs) {
      (*message.mutable_arc_costs())[network.arcs()[arc].name] = cost;
    }
  }
  if (demand.constraints) {
    set_constraints(*demand.constraints, message);
  }
}

}  // namespace fluxo::wire

#include "solver/model/network_editor.h"

#include <algorithm>

#include <fmt/core.h>

#include "solver/model/constraints.h"
#include "solver/model/group_names.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"
#include "solver/model/lookup.h"
#include "solver/model/policy.h"

namespace fluxo {
namespace {

using Kind = InputError::Kind;

// Runs `edit`, and puts the element's name in front of any error.
template <class Edit>
auto within(std::string_view kind, std::string_view name, Edit edit) {
  try {
    return edit();
  } catch (const InputError& error) {
    throw error.at(fmt::format("{} {}", kind, quote(name)));
  }
}

InputError duplicate_id() {
  return InputError("duplicate id", Kind::kAlreadyExists);
}

template <class T>
void require(std::string_view field, const std::optional<T>& value) {
  if (!value) {
    throw InputError(fmt::format("{} is missing", field));
  }
}

void assign_quantity(std::string_view field, double& value, const std::optional<double>& given) {
  if (given) {
    value = checked_quantity(field, *given);
  }
}

void assign_text(std::string_view field, std::string& value,
                 const std::optional<std::string>& given) {
  if (given) {
    value = given->empty() ? "" : checked_name(field, *given);
  }
}

void assign_label(std::string_view field, std::uint32_t& value,
                  const std::optional<std::uint32_t>& given) {
  value = given.value_or(value);
  if (value != 0) {
    checked_between(field, value, kLeastLabel, kGreatestLabel);
  }
}

template <class Id, class Element>
void store(Table<Id, Element>& table, Id id, Element element, std::vector<Id>& touched) {
  if (table[id] != element) {
    table.edit(id) = std::move(element);
    touched.push_back(id);
  }
}

}  // namespace

NetworkEditor::NetworkEditor(const Network& network)
    : name_(network.name()),
      nodes_(network.nodes()),
      arcs_(network.arcs()),
      demands_(network.demands()),
      graph_(network.shared_graph()) {}

void NetworkEditor::set_name(const std::string& name) {
  name_ = name.empty() ? name : checked_name("name", name);
}

void NetworkEditor::apply(const Change& change) {
  std::visit(*this, change);
}

NodeId NetworkEditor::node_named(std::string_view name) const {
  const NodeId id = existing(nodes_, "node", name);
  if (removed_nodes_.contains(id)) {
    throw InputError(fmt::format("node {} was removed earlier in this batch", quote(name)),
                     Kind::kNotFound);
  }
  return id;
}

Node NetworkEditor::edited(Node node, const NodeFields& fields) {
  if (fields.latitude) {
    node.latitude = checked_between("latitude", *fields.latitude, -90, 90);
  }
  if (fields.longitude) {
    node.longitude = checked_between("longitude", *fields.longitude, -180, 180);
  }
  assign_text("router_id", node.router_id, fields.router_id);
  assign_label("node_sid", node.node_sid, fields.node_sid);
  node.max_segments = fields.max_segments.value_or(node.max_segments);
  checked_between("max_segments", node.max_segments, 0, kMostSegments);
  node.down = fields.down.value_or(node.down);
  node.drained = fields.drained.value_or(node.drained);
  return node;
}

Arc NetworkEditor::edited(Arc arc, const ArcFields& fields) const {
  const auto node = [&](std::string_view name) { return node_named(name); };
  assign_field("source", arc.source, fields.source, node);
  assign_field("target", arc.target, fields.target, node);
  assign_quantity("capacity", arc.capacity, fields.capacity);
  assign_quantity("cost", arc.cost, fields.cost);
  assign_quantity("igp_metric", arc.igp_metric, fields.igp_metric);
  assign_quantity("delay_ms", arc.delay_ms, fields.delay_ms);
  assign_text("local_address", arc.local_address, fields.local_address);
  assign_text("remote_address", arc.remote_address, fields.remote_address);
  assign_label("adjacency_sid", arc.adjacency_sid, fields.adjacency_sid);
  if (fields.link) {
    arc.link = fields.link->empty() ? arc.name : checked_name("link", *fields.link);
  }
  assign_field("risk_groups", arc.risk_groups, fields.risk_groups, checked_names);
  assign_field("tags", arc.tags, fields.tags, checked_names);
  arc.down = fields.down.value_or(arc.down);
  arc.drained = fields.drained.value_or(arc.drained);
  return arc;
}

Demand NetworkEditor::edited(Demand demand, const DemandFields& fields) const {
  // A matrix repeats the nodes of the demands that it updates, and a comparison beats a lookup.
  const auto node_or = [&](NodeId old) {
    return [this, old](std::string_view name) {
      const bool same = nodes_.contains(old) && nodes_[old].name == name;
      return same && removed_nodes_.empty() ? old : node_named(name);
    };
  };
  assign_field("source", demand.source, fields.source, node_or(demand.source));
  assign_field("target", demand.target, fields.target, node_or(demand.target));
  assign_quantity("volume", demand.volume, fields.volume);
  demand.priority = fields.priority.value_or(demand.priority);
  assign_field("arc_costs", demand.arc_costs, fields.arc_costs, [&](const NamedCosts& named) {
    auto costs = resolved(named);
    return costs && demand.arc_costs && *costs == *demand.arc_costs ? demand.arc_costs : costs;
  });
  if (fields.constraints) {
    demand.constraints = updated(demand.constraints, *fields.constraints);
    demand.max_paths = fields.constraints->max_paths.value_or(demand.max_paths);
    checked_between("max_paths", demand.max_paths, 0, kMostPaths);
    demand.color = fields.constraints->color.value_or(demand.color);
  }
  if (demand.constraints && (fields.constraints || fields.source || fields.target)) {
    check_constraints(nodes_, arcs_, demand);
  }
  return demand;
}

std::shared_ptr<const ArcCosts> NetworkEditor::resolved(const NamedCosts& costs) const {
  if (costs.empty()) {
    return nullptr;
  }
  ArcCosts result;
  result.reserve(costs.size());
  for (const auto& entry : costs) {
    const ArcId arc = existing(arcs_, "arc", entry.first);
    result.push_back(
        {arc, within("arc", entry.first, [&] { return checked_quantity("cost", entry.second); })});
  }
  std::ranges::sort(result, {}, &ArcCost::arc);
  return std::make_shared<const ArcCosts>(std::move(result));
}

void NetworkEditor::operator()(const AddNode& change) {
  within("node", change.name, [&] {
    Node node = edited(Node{.name = std::string(checked_name("id", change.name))}, change);
    const std::optional<NodeId> old = nodes_.find(change.name);
    if (!old) {
      touched_.nodes.push_back(nodes_.insert(std::move(node)));
    } else if (removed_nodes_.erase(*old) > 0) {
      store(nodes_, *old, std::move(node), touched_.nodes);
    } else {
      throw duplicate_id();
    }
  });
}

void NetworkEditor::operator()(const UpdateNode& change) {
  const NodeId id = node_named(change.name);
  within("node", change.name,
         [&] { store(nodes_, id, edited(nodes_[id], change), touched_.nodes); });
}

void NetworkEditor::operator()(const RemoveNode& change) {
  removed_nodes_.insert(node_named(change.name));
}

void NetworkEditor::operator()(const AddArc& change) {
  within("arc", change.name, [&] {
    if (arcs_.find(checked_name("id", change.name))) {
      throw duplicate_id();
    }
    require("source", change.source);
    require("target", change.target);
    require("capacity", change.capacity);
    forget_costs_of_removed_arcs();  // before the new arc can take over one of their slots
    touched_.arcs.push_back(
        arcs_.insert(edited(Arc{.name = change.name, .link = change.name}, change)));
  });
}

void NetworkEditor::operator()(const UpdateArc& change) {
  const ArcId id = existing(arcs_, "arc", change.name);
  rewired_ = rewired_ || change.source || change.target;
  within("arc", change.name, [&] { store(arcs_, id, edited(arcs_[id], change), touched_.arcs); });
}

void NetworkEditor::operator()(const RemoveArc& change) {
  const ArcId id = existing(arcs_, "arc", change.name);
  arcs_.erase(id);
  removed_arcs_.insert(id);
  rewired_ = true;
  touched_.arcs.push_back(id);
}

void NetworkEditor::operator()(const AddLink& change) {
  require("source", change.source);
  require("target", change.target);
  const NodeId source = node_named(*change.source);
  const NodeId target = node_named(*change.target);
  for (const AddArc& arc : arcs_of_new_link(nodes_, arcs_, change, source, target)) {
    (*this)(arc);
  }
}

void NetworkEditor::operator()(const UpdateLink& change) {
  const std::vector<ArcId> members = arcs_of_link(nodes_, arcs_, change.name);
  within("link", change.name, [&] { update_arcs(members, change); });
}

void NetworkEditor::operator()(const RemoveLink& change) {
  for (const ArcId id : arcs_of_link(nodes_, arcs_, change.name)) {
    (*this)(RemoveArc{arcs_[id].name});
  }
}

void NetworkEditor::operator()(const UpdateRiskGroup& change) {
  const std::vector<ArcId> members = arcs_of_risk_group(arcs_, change.name);
  within("risk group", change.name, [&] { update_arcs(members, change); });
}

void NetworkEditor::update_arcs(std::span<const ArcId> arcs, const ArcGroupFields& fields) {
  const ArcFields each{.capacity = fields.capacity,
                       .cost = fields.cost,
                       .delay_ms = fields.delay_ms,
                       .risk_groups = fields.risk_groups,
                       .tags = fields.tags,
                       .down = fields.down,
                       .drained = fields.drained,
                       .igp_metric = fields.igp_metric};
  for (const ArcId id : arcs) {
    store(arcs_, id, edited(arcs_[id], each), touched_.arcs);
  }
}

DemandId NetworkEditor::add_demand(const DemandFields& fields) {
  return within("demand", fields.name, [&] {
    if (demands_.find(checked_name("id", fields.name))) {
      throw duplicate_id();
    }
    require("source", fields.source);
    require("target", fields.target);
    require("volume", fields.volume);
    return touched_.demands.emplace_back(
        demands_.insert(edited(Demand{.name = fields.name}, fields)));
  });
}

DemandId NetworkEditor::set_demand(const DemandFields& fields, DemandId likely) {
  const bool guessed = demands_.contains(likely) && demands_[likely].name == fields.name;
  const std::optional<DemandId> known = guessed ? likely : demands_.find(fields.name);
  if (!known && (fields.source || fields.target)) {
    return add_demand(fields);
  }
  const DemandId id = known ? *known : existing(demands_, "demand", fields.name);
  within("demand", fields.name,
         [&] { store(demands_, id, edited(demands_[id], fields), touched_.demands); });
  return id;
}

void NetworkEditor::operator()(const AddDemand& change) {
  add_demand(change);
}

void NetworkEditor::operator()(const SetDemand& change) {
  set_demand(change);
}

void NetworkEditor::operator()(const RemoveDemand& change) {
  remove_demand(existing(demands_, "demand", change.name));
}

void NetworkEditor::remove_demand(DemandId id) {
  demands_.erase(id);
  touched_.demands.push_back(id);
  touched_.removed_demands.push_back(id);
}

void NetworkEditor::operator()(const ReplaceDemands& change) {
  IdVector<DemandId, bool> listed(demands_.slot_count() + change.demands.size());
  // Most matrices list the demands in the order of the one before.
  auto likely = id_at<DemandId>(0);
  for (const DemandFields& fields : change.demands) {
    const DemandId id = set_demand(fields, likely);
    likely = id_at<DemandId>(std::size_t{index(id)} + 1);
    if (listed[id]) {
      throw duplicate_id().at("demand " + quote(fields.name));
    }
    listed[id] = true;
  }
  for (const DemandId id : demands_.slots()) {
    if (!listed[id] && demands_.contains(id)) {
      remove_demand(id);
    }
  }
}

void NetworkEditor::scale(DemandId id, double factor) {
  Demand demand = demands_[id];
  demand.volume = within("demand", demand.name, [&] {
    return checked_quantity("the scaled volume", demand.volume * factor);
  });
  store(demands_, id, std::move(demand), touched_.demands);
}

void NetworkEditor::operator()(const ScaleDemands& change) {
  const double factor = checked_quantity("factor", change.factor);
  Demands(demands_).for_each([&](DemandId id, const Demand&) { scale(id, factor); });
}

void NetworkEditor::operator()(const ScaleDemand& change) {
  scale(existing(demands_, "demand", change.name), checked_quantity("factor", change.factor));
}

void NetworkEditor::forget_costs_of_removed_arcs() {
  if (removed_arcs_.empty()) {
    return;
  }
  const auto removed = [&](const ArcCost& entry) { return removed_arcs_.contains(entry.arc); };
  Demands(demands_).for_each([&](DemandId id, const Demand& demand) {
    if (demand.arc_costs && std::ranges::any_of(*demand.arc_costs, removed)) {
      ArcCosts kept = *demand.arc_costs;
      std::erase_if(kept, removed);
      demands_.edit(id).arc_costs =
          kept.empty() ? nullptr : std::make_shared<const ArcCosts>(std::move(kept));
      touched_.demands.push_back(id);
    }
  });
  removed_arcs_.clear();
}

void NetworkEditor::erase_removed_nodes() {
  if (removed_nodes_.empty()) {
    return;
  }
  const auto refuse_if_used = [&](std::string_view kind, const auto& user) {
    for (const NodeId end : {user.source, user.target}) {
      if (removed_nodes_.contains(end)) {
        throw InputError(fmt::format("node {} cannot be removed: {} {} uses it; remove that too",
                                     quote(nodes_[end].name), kind, quote(user.name)),
                         Kind::kInUse);
      }
    }
  };
  demands_.for_each([&](DemandId, const Demand& demand) { refuse_if_used("demand", demand); });
  arcs_.for_each([&](ArcId, const Arc& arc) { refuse_if_used("arc", arc); });
  for (const NodeId id : removed_nodes_) {
    nodes_.erase(id);
    touched_.nodes.push_back(id);
  }
}

EditedNetwork NetworkEditor::finish() && {
  forget_costs_of_removed_arcs();
  erase_removed_nodes();
  if (rewired_ || !removed_nodes_.empty()) {
    check_constraints_still_hold(nodes_, arcs_, demands_);
  }
  touched_.sort();
  if (touched_.topology()) {
    graph_ = std::make_shared<const Graph>(nodes_, arcs_, graph_->rules(), graph_->survives(),
                                           graph_.get());
  }
  Network network(std::move(name_), std::move(nodes_), std::move(arcs_), std::move(demands_),
                  std::move(graph_));
  return {std::move(network), std::move(touched_)};
}

EditedNetwork apply_changes(const Network& network, std::span<const Change> changes) {
  NetworkEditor editor(network);
  for (std::size_t i = 0; i < changes.size(); ++i) {
    try {
      editor.apply(changes[i]);
    } catch (const InputError& error) {
      throw changes.size() == 1 ? error : error.at(fmt::format("changes[{}]", i));
    }
  }
  return std::move(editor).finish();
}

}  // namespace fluxo

#include "daemon/edits/rewind.h"

#include "daemon/store/log.h"
#include "proto/wire/policy.h"

namespace fluxo {
namespace {

template <class Message>
Message decoded(const std::string& bytes) {
  Message message;
  if (!message.ParseFromString(bytes)) {
    throw StoreError("the old values of a revision cannot be decoded");
  }
  return message;
}

// Each gives an element all the fields of the message, and adds it if need be.
void put_element(const Network& network, const v1::Node& node, NetworkEditor& editor) {
  if (network.nodes().find(node.id())) {
    editor(RemoveNode{node.id()});  // an update cannot take a position away
  }
  editor(wire::from_wire(node));
}

void put_element(const Network& network, const v1::Arc& arc, NetworkEditor& editor) {
  const std::optional<ArcId> known = network.arcs().find(arc.id());
  if (!known) {
    editor(wire::from_wire(arc));
    return;
  }
  UpdateArc update{wire::from_wire(arc)};
  const Arc& now = network.arcs()[*known];
  // Ends that are named would have all demands' pins checked.
  if (network.nodes()[now.source].name == arc.source() &&
      network.nodes()[now.target].name == arc.target()) {
    update.source = update.target = std::nullopt;
  }
  editor(update);
}

void put_element(const Network& /*network*/, const v1::Demand& demand, NetworkEditor& editor) {
  SetDemand update{wire::from_wire(demand)};
  const ConstraintFields given = update.constraints ? *update.constraints : ConstraintFields();
  const std::vector<std::string> none;
  update.constraints = std::make_shared<const ConstraintFields>(ConstraintFields{
      given.max_delay_ms.value_or(0), given.max_hops.value_or(0), given.avoid_tags.value_or(none),
      given.require_tags.value_or(none), given.avoid_nodes.value_or(none),
      given.pinned_arcs.value_or(none), given.protection.value_or(Protection::kNone),
      given.max_paths.value_or(0), given.color.value_or(0)});
  editor(update);
}

}  // namespace

template <class Id>
Rewind::Wanted<Id>& Rewind::wanted(Elements<Id>& elements, const std::string& id) const {
  const auto [entry, first] = elements.try_emplace(id);
  if (const auto slot = first ? table_in<Id>(*network_).find(id) : std::nullopt) {
    entry->second.element = message_of(*network_, *slot);
  }
  return entry->second;
}

template <class Id>
void Rewind::take_back_reading(double before, double after, Readings readings, Wanted<Id>& wanted) {
  if (!wanted.element || before == after) {
    return;
  }
  // A reading that is no longer the step's has been reported since, by a step that was not read.
  const bool own = !wanted.reported && reading_of(*wanted.element) == after;
  if (readings == Readings::kTakeBack || (readings == Readings::kUnlessReportedSince && own)) {
    set_reading(*wanted.element, before);
  } else {
    wanted.reported = true;
    left_volumes_ = left_volumes_ || std::is_same_v<Id, DemandId>;
  }
}

template <class Id>
void Rewind::take_back(const store::v1::ImageRow& row, bool whole, Readings readings,
                       Elements<Id>& elements) {
  Wanted<Id>& one = wanted(elements, row.id());
  auto before = decoded<MessageOf<Id>>(row.before());
  if (row.has_reading() && one.element) {
    take_back_reading(reading_of(before), row.reading(), readings, one);
    set_reading(before, reading_of(*one.element));
  }
  if (whole) {
    one.element = row.before().empty() ? std::nullopt : std::optional(std::move(before));
  }
}

template <class Id>
void Rewind::remove_all(Elements<Id>& elements) const {
  elements.clear();
  table_in<Id>(*network_).for_each([&](Id, const auto& element) { elements[element.name]; });
}

void Rewind::take_back(const store::v1::StepRow& step, const Scope& scope) {
  const auto images = decoded<store::v1::Images>(step.images());
  for (const store::v1::ImageRow& row : images.nodes()) {
    take_back(row, scope.whole, scope.failures, nodes_);
  }
  for (const store::v1::ImageRow& row : images.arcs()) {
    take_back(row, scope.whole, scope.failures, arcs_);
  }
  for (const store::v1::ImageRow& row : images.demands()) {
    take_back(row, scope.whole, scope.volumes, demands_);
  }
  for (int i = 0; i < images.volume_ids_size(); ++i) {
    take_back_reading(images.old_volumes().at(i), images.new_volumes().at(i), scope.volumes,
                      wanted(demands_, images.volume_ids(i)));
  }
  if (!scope.whole) {
    return;
  }
  if (images.has_policy()) {
    policy_ = wire::from_wire(decoded<v1::Policy>(images.policy()));
  }
  if (images.has_network_name()) {
    name_ = images.network_name();
  }
  if (step.from_empty()) {
    remove_all(nodes_);
    remove_all(arcs_);
    remove_all(demands_);
  }
}

template <class Id>
bool Rewind::keep_failures(Elements<Id>& elements) const {
  const auto& table = table_in<Id>(*network_);
  bool kept = false;
  for (auto& [id, one] : elements) {
    const std::optional<Id> slot = table.find(id);
    if (slot && table[*slot].down && one.element && !one.element->down()) {
      one.element->set_down(true);
      kept = true;
    }
  }
  return kept;
}

bool Rewind::keep_failures() {
  const bool nodes = keep_failures(nodes_);
  return keep_failures(arcs_) || nodes;
}

template <class Remove, class Id>
void Rewind::remove_unwanted(const Elements<Id>& elements, NetworkEditor& editor) const {
  for (const auto& [id, one] : elements) {
    if (!one.element && table_in<Id>(*network_).find(id)) {
      editor(Remove{id});
    }
  }
}

EditedNetwork Rewind::network() const {
  NetworkEditor editor(*network_);
  editor.set_name(name_);
  const auto put_all = [&](const auto& elements) {
    for (const auto& entry : elements) {
      if (entry.second.element) {
        put_element(*network_, *entry.second.element, editor);
      }
    }
  };
  put_all(nodes_);
  put_all(arcs_);
  put_all(demands_);
  remove_unwanted<RemoveDemand>(demands_, editor);
  remove_unwanted<RemoveArc>(arcs_, editor);
  remove_unwanted<RemoveNode>(nodes_, editor);
  return std::move(editor).finish();
}

}  // namespace fluxo

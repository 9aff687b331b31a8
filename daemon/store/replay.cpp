#include "daemon/store/replay.h"

#include <algorithm>
#include <iterator>

#include "daemon/store/decode.h"
#include "daemon/store/flap_rows.h"
#include "daemon/store/log.h"
#include "solver/model/constraints.h"
#include "solver/model/igp/encoding.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

void put_route(State& state, DemandId id, const Route& route) {
  if (route.unrouted()) {
    state.routing.unroute(state.network, id, route.state);
    return;
  }
  const Demand& demand = state.network.demands()[id];
  const auto is_path = [&](PathView path) {
    return state.network.graph().is_path(path, demand.source, demand.target);
  };
  const Graph& graph = state.network.graph();
  const bool leads_there =
      route.installed.by_igp()
          ? graph.steers() && is_list(graph, route.installed.way(), demand.source, demand.target)
          : route.installed.all_paths(is_path) &&
                (!route.has_backup() || is_path(route.installed.backup()));
  expect_intact(route.routed() && leads_there, "a demand has no valid route");
  state.routing.route(state.network, id, route.installed);
  if (route.awaits_reprotection) {
    state.routing.mark_for_reprotection(id);
  }
}

// A name may move from one slot to another, so all are vacated before any is filled.
template <class Rows, class Id, class Element>
void edit_table(const Rows& rows, Table<Id, Element>& table) {
  for (const auto& row : rows) {
    if (const Id id{row.slot()}; table.contains(id) && table[id].name != row.id()) {
      table.erase(id);
    }
  }
  for (const auto& row : rows) {
    const Id id{row.slot()};
    Element next = from_row(row);
    if (table.contains(id)) {
      table.edit(id) = std::move(next);
    } else if (!next.name.empty()) {
      expect_intact(!table.find(next.name), "an id is used twice");
      table.insert_at(id, std::move(next));
    }
  }
}

void edit_volumes(const store::v1::Record& record, Demands& demands) {
  expect_intact(record.volume_slots_size() == record.volumes_size(),
                "a list of volumes is incomplete");
  for (int i = 0; i < record.volumes_size(); ++i) {
    const DemandId id{record.volume_slots(i)};
    expect_intact(demands.contains(id), "a volume belongs to no demand");
    demands.edit(id).volume = record.volumes(i);
  }
}

template <class Rows, class Id>
void list_slots(const Rows& rows, std::vector<Id>& slots) {
  for (const auto& row : rows) {
    slots.push_back(Id{row.slot()});
  }
}

template <class Id, class Element>
std::vector<Id> filled_slots(const Table<Id, Element>& table) {
  std::vector<Id> slots;
  slots.reserve(table.size());
  table.for_each([&](Id id, const Element&) { slots.push_back(id); });
  return slots;
}

}  // namespace

Replay::Replay(State before)
    : state_(std::move(before)),
      difference_{.replaced = false},
      nodes_(state_.network.nodes()),
      arcs_(state_.network.arcs()),
      demands_(state_.network.demands()) {}

void Replay::apply(const store::v1::Record& record) {
  if (record.has_header()) {
    header_ = record.header();
  }
  edit_table(record.nodes(), nodes_);
  edit_table(record.arcs(), arcs_);
  edit_table(record.demands(), demands_);
  edit_volumes(record, demands_);
  for (const store::v1::RouteRow& row : record.routes()) {
    new_routes_.insert_or_assign(DemandId{row.slot()}, from_row(row));
  }
  if (!record.flaps().empty()) {
    apply_flap_rows(record, flaps_ ? *flaps_ : flaps_.emplace(state_.flaps.histories()));
  }
  if (!difference_.replaced) {
    note_slots(record);
  }
}

void Replay::note_slots(const store::v1::Record& record) {
  Touched& touched = difference_.touched;
  list_slots(record.nodes(), touched.nodes);
  list_slots(record.arcs(), touched.arcs);
  list_slots(record.demands(), touched.demands);
  for (const std::uint32_t slot : record.volume_slots()) {
    touched.demands.push_back(DemandId{slot});
  }
  list_slots(record.routes(), difference_.routes);
}

Replay::Result Replay::finish() && {
  take_header(header_, state_);
  if (flaps_) {
    state_.flaps = Flaps(std::move(*flaps_));
  }
  difference_.touched.sort();
  sort_unique(difference_.routes);
  const Touched touched = difference_.replaced ? Touched{filled_slots(nodes_), filled_slots(arcs_),
                                                         filled_slots(demands_)}
                                               : difference_.touched;
  check_references(touched);
  std::shared_ptr<const Graph> graph = state_.network.shared_graph();
  if (touched.topology() || graph->rules() != state_.policy.segments ||
      graph->survives() != state_.policy.survive) {
    graph = std::make_shared<const Graph>(nodes_, arcs_, state_.policy.segments,
                                          state_.policy.survive, graph.get());
  }
  state_.network = Network(header_.network_name(), nodes_, arcs_, demands_, std::move(graph));
  state_.routing.mark_current(state_.network);
  std::vector<DemandId> rerouted;
  std::ranges::set_union(touched.demands, difference_.routes, std::back_inserter(rerouted));
  for (const DemandId id : rerouted) {
    reroute(id);
  }
  state_.routing.reckon_failures_if_quick(state_.network);
  state_.summary = state_.routing.summary(state_.network, state_.policy, state_.proof);
  return {std::move(state_), std::move(difference_)};
}

void Replay::check_references(const Touched& touched) const {
  constexpr const char* kMissing = "an element refers to one that is missing";
  const auto has_ends = [&](const auto& element) {
    return nodes_.contains(element.source) && nodes_.contains(element.target);
  };
  const auto has_arc = [&](const ArcCost& entry) { return arcs_.contains(entry.arc); };
  for (const ArcId id : touched.arcs) {
    expect_intact(!arcs_.contains(id) || has_ends(arcs_[id]), kMissing);
  }
  for (const DemandId id : touched.demands) {
    if (!demands_.contains(id)) {
      continue;
    }
    const Demand& demand = demands_[id];
    expect_intact(has_ends(demand), kMissing);
    expect_intact(!demand.arc_costs || std::ranges::all_of(*demand.arc_costs, has_arc), kMissing);
    try {
      if (demand.constraints) {
        check_constraints(nodes_, arcs_, demand);
      }
    } catch (const InputError&) {
      throw StoreError("a demand's constraints do not suit the network");
    }
  }
}

void Replay::reroute(DemandId id) {
  if (!demands_.contains(id)) {
    state_.routing.clear(id);
  } else if (const auto found = new_routes_.find(id); found != new_routes_.end()) {
    put_route(state_, id, found->second);
  } else {
    // It keeps its path, at another volume or cost.
    put_route(state_, id, Route(state_.routing[id]));
  }
}

}  // namespace fluxo

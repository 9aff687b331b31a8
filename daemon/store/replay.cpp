#include "daemon/store/replay.h"

#include <algorithm>

#include "daemon/store/flap_rows.h"
#include "daemon/store/log.h"
#include "solver/model/constraints.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

void expect(bool holds, const char* otherwise) {
  if (!holds) {
    throw StoreError(otherwise);
  }
}

template <class Enum>
Enum known_value(std::uint32_t value, Enum last) {
  if (value > static_cast<std::uint32_t>(last)) {
    throw StoreError("a field has an unknown value");
  }
  return static_cast<Enum>(value);
}

Node element(const store::v1::NodeRow& row) {
  return {.name = row.id(),
          .latitude = row.has_latitude() ? std::optional(row.latitude()) : std::nullopt,
          .longitude = row.has_longitude() ? std::optional(row.longitude()) : std::nullopt,
          .down = row.down(),
          .drained = row.drained(),
          .router_id = row.router_id()};
}

Arc element(const store::v1::ArcRow& row) {
  return {.name = row.id(),
          .source = NodeId{row.source()},
          .target = NodeId{row.target()},
          .capacity = row.capacity(),
          .cost = row.cost(),
          .delay_ms = row.delay_ms(),
          .link = row.link(),
          .risk_groups = {row.risk_groups().begin(), row.risk_groups().end()},
          .tags = {row.tags().begin(), row.tags().end()},
          .down = row.down(),
          .drained = row.drained()};
}

std::shared_ptr<const Constraints> constraints_of(const store::v1::ConstraintsRow& row) {
  return std::make_shared<const Constraints>(
      Constraints{.max_delay_ms = row.max_delay_ms(),
                  .max_hops = row.max_hops(),
                  .avoid_tags = {row.avoid_tags().begin(), row.avoid_tags().end()},
                  .require_tags = {row.require_tags().begin(), row.require_tags().end()},
                  .avoid_nodes = {row.avoid_nodes().begin(), row.avoid_nodes().end()},
                  .pinned_arcs = {row.pinned_arcs().begin(), row.pinned_arcs().end()},
                  .protection = known_value(row.protection(), Protection::kAll)});
}

Demand element(const store::v1::DemandRow& row) {
  expect(row.cost_arcs_size() == row.costs_size(), "a demand's own costs are incomplete");
  ArcCosts costs;
  for (int i = 0; i < row.costs_size(); ++i) {
    costs.push_back({ArcId{row.cost_arcs(i)}, row.costs(i)});
  }
  return {.name = row.id(),
          .source = NodeId{row.source()},
          .target = NodeId{row.target()},
          .volume = row.volume(),
          .priority = row.priority(),
          .arc_costs = costs.empty() ? nullptr : std::make_shared<const ArcCosts>(std::move(costs)),
          .constraints = row.has_constraints() ? constraints_of(row.constraints()) : nullptr};
}

Path path_of(const google::protobuf::RepeatedField<std::uint32_t>& slots) {
  Path path(static_cast<std::size_t>(slots.size()));
  std::ranges::transform(slots, path.begin(), id_at<ArcId>);
  return path;
}

Route element(const store::v1::RouteRow& row) {
  return {.state = known_value(row.state(), RouteState::kShed),
          .awaits_reprotection = row.stopgap(),
          .installed = Installed(path_of(row.arcs())).with_backup(path_of(row.backup_arcs()))};
}

template <class Rows, class Id, class Element>
void set_slots(const Rows& rows, IdVector<Id, Element>& slots) {
  for (const auto& row : rows) {
    slots.resize(std::max<std::size_t>(slots.size(), std::size_t{row.slot()} + 1));
    slots[Id{row.slot()}] = element(row);
  }
}

template <class Id, class Element, class Check>
Table<Id, Element> table_of(IdVector<Id, Element> slots, Check check) {
  Table<Id, Element> table;
  for (const Id id : slots.ids()) {
    if (!slots[id].name.empty()) {
      expect(!table.find(slots[id].name), "an id is used twice");
      expect(check(slots[id]), "an element refers to one that is missing");
      table.insert_at(id, std::move(slots[id]));
    }
  }
  return table;
}

CongestionCurve curve_of(const store::v1::PolicyRow& row) {
  if (row.slopes().empty()) {
    return {};
  }
  try {
    return {{row.breakpoints().begin(), row.breakpoints().end()},
            {row.slopes().begin(), row.slopes().end()}};
  } catch (const InputError& error) {
    throw StoreError(error.what());
  }
}

Policy policy_of(const store::v1::PolicyRow& row) {
  return {.objective = known_value(row.objective(), Objective::kBalance),
          .blend_weight = row.blend_weight(),
          .congestion = curve_of(row),
          .utilization_ceiling = row.has_utilization_ceiling()
                                     ? std::optional(row.utilization_ceiling())
                                     : std::nullopt,
          .congestion_ceiling =
              row.has_congestion_ceiling() ? std::optional(row.congestion_ceiling()) : std::nullopt,
          .max_moves = row.has_max_moves() ? std::optional(row.max_moves()) : std::nullopt,
          .min_gain = row.min_gain(),
          .on_overload = known_value(row.on_overload(), OverloadAction::kShed),
          .flap_hold_seconds =
              row.has_flap_hold_seconds() ? row.flap_hold_seconds() : Policy().flap_hold_seconds};
}

Proof::Optimum optimum_of(const store::v1::ProofRow& row) {
  return {row.optimum(),
          row.optimum_overload(),
          row.has_optimum_strain() ? row.optimum_strain() : kInfinity,
          row.has_optimum_peak() ? row.optimum_peak() : kInfinity,
          row.has_optimum_above_ceiling() ? row.optimum_above_ceiling() : kInfinity,
          row.has_optimum_congestion() ? row.optimum_congestion() : kInfinity};
}

Proof proof_of(const store::v1::ProofRow& row) {
  return {.bound = row.has_bound() ? std::optional(row.bound()) : std::nullopt,
          .fitting_bound = row.fitting_bound(),
          .overload_price = row.overload_price(),
          .overloaded = row.overloaded(),
          .optimum = row.has_optimum() ? std::optional(optimum_of(row)) : std::nullopt,
          .capped = {row.capped_bound(), row.capped_peak(), row.capped_congestion()},
          .least_peak = row.least_peak(),
          .least_congestion = row.least_congestion(),
          .must_shed = row.must_shed()};
}

// All but the network, the routing and their summary.
void take_header(const store::v1::Header& header, State& state) {
  expect(!header.lineage().empty(), "it has no header");
  state.lineage = header.lineage();
  state.revision = header.revision();
  state.version = header.version();
  state.policy = policy_of(header.policy());
  state.proof = proof_of(header.proof());
  state.total_moves = header.total_moves();
  state.moves_spent = header.moves_spent();
  state.settled = header.settled();
  state.frozen = header.held();
}

void put_route(State& state, DemandId id, const Route& route) {
  if (route.unrouted()) {
    state.routing.unroute(state.network, id, route.state);
    return;
  }
  const Demand& demand = state.network.demands()[id];
  const auto is_path = [&](PathView path) {
    return state.network.graph().is_path(path, demand.source, demand.target);
  };
  expect(route.routed() && route.installed.all_paths(is_path) &&
             (!route.has_backup() || is_path(route.installed.backup())),
         "a demand has no valid route");
  state.routing.route(state.network, id, route.installed);
  if (route.awaits_reprotection) {
    state.routing.mark_for_reprotection(id);
  }
}

// Returns the slots. A name may move from one to another, so all are vacated before any is filled.
template <class Rows, class Id, class Element, class Check>
std::vector<Id> edit_table(const Rows& rows, Table<Id, Element>& table, Check check) {
  std::vector<Id> slots;
  for (const auto& row : rows) {
    const Id id = slots.emplace_back(Id{row.slot()});
    if (table.contains(id) && table[id].name != row.id()) {
      table.erase(id);
    }
  }
  for (const auto& row : rows) {
    const Id id{row.slot()};
    Element next = element(row);
    expect(next.name.empty() || check(next), "an element refers to one that is missing");
    if (table.contains(id)) {
      table.edit(id) = std::move(next);
    } else if (!next.name.empty()) {
      expect(!table.find(next.name), "an id is used twice");
      table.insert_at(id, std::move(next));
    }
  }
  return slots;
}

Touched edit_network(Network& network, const store::v1::Record& record) {
  Nodes nodes = network.nodes();
  Arcs arcs = network.arcs();
  Demands demands = network.demands();
  const auto has_ends = [&](const auto& one) {
    return nodes.contains(one.source) && nodes.contains(one.target);
  };
  Touched touched{edit_table(record.nodes(), nodes, [](const Node&) { return true; }),
                  edit_table(record.arcs(), arcs, has_ends),
                  edit_table(record.demands(), demands, has_ends)};
  expect(record.volume_slots_size() == record.volumes_size(), "a list of volumes is incomplete");
  for (int i = 0; i < record.volumes_size(); ++i) {
    const DemandId id = touched.demands.emplace_back(DemandId{record.volume_slots(i)});
    expect(demands.contains(id), "a volume belongs to no demand");
    demands.edit(id).volume = record.volumes(i);
  }
  network = Network(record.header().network_name(), nodes, arcs, demands,
                    touched.topology() ? nullptr : network.shared_graph());
  touched.sort();
  return touched;
}

}  // namespace

Difference advance(State& state, const store::v1::Record& record) {
  take_header(record.header(), state);
  if (!record.flaps().empty()) {
    Flaps::Histories flaps = state.flaps.histories();
    apply_flap_rows(record, flaps);
    state.flaps = Flaps(std::move(flaps));
  }
  Difference difference{.touched = edit_network(state.network, record)};
  const auto reroute = [&](DemandId id, const Route& route) {
    state.network.demands().contains(id) ? put_route(state, id, route) : state.routing.clear(id);
  };
  for (const store::v1::RouteRow& row : record.routes()) {
    reroute(difference.routes.emplace_back(DemandId{row.slot()}), element(row));
  }
  sort_unique(difference.routes);
  // These keep their path, at another volume or cost.
  for (const DemandId id : difference.touched.demands) {
    if (!std::ranges::binary_search(difference.routes, id)) {
      reroute(id, Route(state.routing[id]));
    }
  }
  state.summary = state.routing.summary(state.network, state.policy, state.proof);
  return difference;
}

void Replay::apply(const store::v1::Record& record) {
  if (record.has_header()) {
    header_ = record.header();
  }
  set_slots(record.nodes(), nodes_);
  set_slots(record.arcs(), arcs_);
  set_slots(record.demands(), demands_);
  set_slots(record.routes(), routes_);
  apply_flap_rows(record, flaps_);
  expect(record.volume_slots_size() == record.volumes_size(), "a list of volumes is incomplete");
  for (int i = 0; i < record.volumes_size(); ++i) {
    expect(record.volume_slots(i) < demands_.size(), "a volume belongs to no demand");
    demands_[DemandId{record.volume_slots(i)}].volume = record.volumes(i);
  }
}

State Replay::finish() && {
  routes_.resize(demands_.size());
  const Nodes nodes = table_of(std::move(nodes_), [](const Node&) { return true; });
  const auto has_ends = [&](const auto& element) {
    return nodes.contains(element.source) && nodes.contains(element.target);
  };
  const Arcs arcs = table_of(std::move(arcs_), has_ends);
  const Demands demands = table_of(std::move(demands_), [&](const Demand& demand) {
    const auto has_arc = [&](const ArcCost& entry) { return arcs.contains(entry.arc); };
    return has_ends(demand) &&
           (!demand.arc_costs || std::ranges::all_of(*demand.arc_costs, has_arc));
  });

  try {
    check_constraints_still_hold(nodes, arcs, demands);
  } catch (const InputError&) {
    throw StoreError("a demand's constraints do not suit the network");
  }

  State state{.network = Network(header_.network_name(), nodes, arcs, demands)};
  take_header(header_, state);
  state.flaps = Flaps(std::move(flaps_));
  demands.for_each([&](DemandId id, const Demand&) { put_route(state, id, routes_[id]); });
  state.summary = state.routing.summary(state.network, state.policy, state.proof);
  return state;
}

}  // namespace fluxo

#include "daemon/store/encode.h"

namespace fluxo {
namespace {

void set_constraints(const Constraints& constraints, store::v1::ConstraintsRow& row) {
  row.set_max_delay_ms(constraints.max_delay_ms);
  row.set_max_hops(constraints.max_hops);
  row.mutable_avoid_tags()->Assign(constraints.avoid_tags.begin(), constraints.avoid_tags.end());
  row.mutable_require_tags()->Assign(constraints.require_tags.begin(),
                                     constraints.require_tags.end());
  row.mutable_avoid_nodes()->Assign(constraints.avoid_nodes.begin(), constraints.avoid_nodes.end());
  row.mutable_pinned_arcs()->Assign(constraints.pinned_arcs.begin(), constraints.pinned_arcs.end());
  row.set_protection(static_cast<std::uint32_t>(constraints.protection));
}

void add_part_rows(const Installed& installed, store::v1::RouteRow& row) {
  for (const Part& part : installed.parts()) {
    store::v1::PartRow& added = *row.add_parts();
    added.set_share(part.share);
    for (const ArcId arc : part.arcs) {
      added.add_arcs(index(arc));
    }
  }
}

void add_list_rows(const Installed& installed, store::v1::RouteRow& row) {
  row.set_by_igp(installed.by_igp());
  for (std::size_t i = 0; !installed.segments(i).empty(); ++i) {
    store::v1::ListRow& added = *row.add_lists();
    for (const ArcId segment : installed.segments(i)) {
      added.add_segments(index(segment));
    }
  }
}

}  // namespace

std::size_t add_row(const State& state, NodeId id, store::v1::Record& record) {
  store::v1::NodeRow& row = *record.add_nodes();
  row.set_slot(index(id));
  if (state.network.nodes().contains(id)) {
    const Node& node = state.network.nodes()[id];
    row.set_id(node.name);
    if (node.latitude) {
      row.set_latitude(*node.latitude);
    }
    if (node.longitude) {
      row.set_longitude(*node.longitude);
    }
    row.set_down(node.down);
    row.set_drained(node.drained);
    row.set_router_id(node.router_id);
    row.set_max_segments(node.max_segments);
    row.set_node_sid(node.node_sid);
  }
  return row.ByteSizeLong();
}

std::size_t add_row(const State& state, ArcId id, store::v1::Record& record) {
  store::v1::ArcRow& row = *record.add_arcs();
  row.set_slot(index(id));
  if (state.network.arcs().contains(id)) {
    const Arc& arc = state.network.arcs()[id];
    row.set_id(arc.name);
    row.set_source(index(arc.source));
    row.set_target(index(arc.target));
    row.set_capacity(arc.capacity);
    row.set_cost(arc.cost);
    row.set_igp_metric(arc.igp_metric);
    row.set_local_address(arc.local_address);
    row.set_remote_address(arc.remote_address);
    row.set_adjacency_sid(arc.adjacency_sid);
    row.set_delay_ms(arc.delay_ms);
    row.set_link(arc.link);
    row.mutable_risk_groups()->Assign(arc.risk_groups.begin(), arc.risk_groups.end());
    row.mutable_tags()->Assign(arc.tags.begin(), arc.tags.end());
    row.set_down(arc.down);
    row.set_drained(arc.drained);
  }
  return row.ByteSizeLong();
}

std::size_t add_row(const State& state, DemandId id, store::v1::Record& record) {
  store::v1::DemandRow& row = *record.add_demands();
  row.set_slot(index(id));
  if (state.network.demands().contains(id)) {
    const Demand& demand = state.network.demands()[id];
    row.set_id(demand.name);
    row.set_source(index(demand.source));
    row.set_target(index(demand.target));
    row.set_volume(demand.volume);
    row.set_priority(demand.priority);
    row.set_max_paths(demand.max_paths);
    row.set_color(demand.color);
    if (demand.arc_costs) {
      for (const auto [arc, cost] : *demand.arc_costs) {
        row.add_cost_arcs(index(arc));
        row.add_costs(cost);
      }
    }
    if (demand.constraints) {
      set_constraints(*demand.constraints, *row.mutable_constraints());
    }
  }
  return row.ByteSizeLong();
}

std::size_t add_route_row(const State& state, DemandId id, store::v1::Record& record) {
  store::v1::RouteRow& row = *record.add_routes();
  row.set_slot(index(id));
  row.set_state(static_cast<std::uint32_t>(state.routing[id].state));
  for (const ArcId arc : state.routing[id].installed.path()) {
    row.add_arcs(index(arc));
  }
  if (state.routing[id].installed.split()) {
    add_part_rows(state.routing[id].installed, row);
  }
  add_list_rows(state.routing[id].installed, row);
  row.set_stopgap(state.routing[id].awaits_reprotection);
  for (const ArcId arc : state.routing[id].installed.backup()) {
    row.add_backup_arcs(index(arc));
  }
  return row.ByteSizeLong();
}

std::size_t add_row(const Receipt& receipt, store::v1::Record& record) {
  store::v1::ReceiptRow& row = *record.add_receipts();
  row.set_request_id(receipt.request_id);
  row.set_fingerprint(receipt.fingerprint);
  row.set_revision(receipt.revision);
  row.set_version(receipt.version);
  return row.ByteSizeLong();
}

std::size_t add_row(const HistoryEntry& entry, store::v1::Record& record) {
  store::v1::HistoryRow& row = *record.add_history();
  row.set_revision(entry.revision);
  row.set_unix_millis(entry.unix_millis);
  row.set_caller(entry.author.caller);
  row.set_address(entry.author.address);
  row.set_call(entry.call);
  row.set_request_id(entry.request_id);
  row.mutable_changes()->Assign(entry.changes.begin(), entry.changes.end());
  row.set_change_count(entry.change_count);
  row.set_traffic_only(entry.traffic_only);
  if (entry.effect) {
    row.set_effect(*entry.effect);
  }
  return row.ByteSizeLong();
}

std::size_t add_row(const UndoStep& step, store::v1::Record& record) {
  return (*record.add_steps() = *step).ByteSizeLong();
}

std::size_t add_row(const store::v1::FlapRow& row, store::v1::Record& record) {
  return (*record.add_flaps() = row).ByteSizeLong();
}

store::v1::Record header_record(const State& state) {
  store::v1::Record record;
  store::v1::Header& header = *record.mutable_header();
  header.set_lineage(state.lineage);
  header.set_revision(state.revision);
  header.set_version(state.version);
  header.set_network_name(state.network.name());
  header.set_total_moves(state.total_moves);
  header.set_moves_spent(state.moves_spent);
  header.set_settled(state.settled);
  header.set_held(state.frozen);

  store::v1::PolicyRow& policy = *header.mutable_policy();
  policy.set_objective(static_cast<std::uint32_t>(state.policy.objective));
  policy.set_blend_weight(state.policy.blend_weight);
  if (state.policy.max_moves) {
    policy.set_max_moves(*state.policy.max_moves);
  }
  policy.set_min_gain(state.policy.min_gain);
  policy.set_on_overload(static_cast<std::uint32_t>(state.policy.on_overload));
  policy.set_flap_hold_seconds(state.policy.flap_hold_seconds);
  if (state.policy.max_paths > 1) {
    policy.set_max_paths(state.policy.max_paths);
  }
  policy.set_forwarding(static_cast<std::uint32_t>(state.policy.segments.forwarding));
  policy.set_max_segments(state.policy.segments.max_segments);
  policy.set_node_segments_only(state.policy.segments.node_segments_only);
  if (state.policy.max_steered) {
    policy.set_max_steered(*state.policy.max_steered);
  }
  for (const FailureKind kind : kAllFailureKinds) {
    if (state.policy.survive.has(kind)) {
      policy.add_survive(static_cast<std::uint32_t>(kind));
    }
  }
  if (state.policy.failure_ceiling) {
    policy.set_failure_ceiling(*state.policy.failure_ceiling);
  }
  const CongestionCurve& curve = state.policy.congestion;
  policy.mutable_breakpoints()->Assign(curve.breakpoints().begin(), curve.breakpoints().end());
  policy.mutable_slopes()->Assign(curve.slopes().begin(), curve.slopes().end());
  if (state.policy.utilization_ceiling) {
    policy.set_utilization_ceiling(*state.policy.utilization_ceiling);
  }
  if (state.policy.congestion_ceiling) {
    policy.set_congestion_ceiling(*state.policy.congestion_ceiling);
  }

  store::v1::ProofRow& proof = *header.mutable_proof();
  if (state.proof.bound) {
    proof.set_bound(*state.proof.bound);
  }
  proof.set_fitting_bound(state.proof.fitting_bound);
  proof.set_overload_price(state.proof.overload_price);
  proof.set_overloaded(state.proof.overloaded);
  if (const std::optional<Proof::Optimum>& optimum = state.proof.optimum) {
    proof.set_optimum(optimum->value);
    proof.set_optimum_overload(optimum->overload);
    proof.set_optimum_strain(optimum->strain);
    proof.set_optimum_peak(optimum->peak);
    proof.set_optimum_above_ceiling(optimum->above_ceiling);
    proof.set_optimum_congestion(optimum->congestion);
  }
  proof.set_capped_bound(state.proof.capped.bound);
  proof.set_capped_peak(state.proof.capped.peak);
  proof.set_capped_congestion(state.proof.capped.congestion);
  proof.set_must_shed(state.proof.must_shed);
  proof.set_least_shed(state.proof.least_shed);
  proof.set_least_peak(state.proof.least_peak);
  proof.set_least_congestion(state.proof.least_congestion);
  proof.set_least_worst(state.proof.least_worst);
  return record;
}

}  // namespace fluxo

#include "daemon/store/decode.h"

#include <algorithm>

#include "daemon/store/log.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

template <class Enum>
Enum known_value(std::uint32_t value, Enum last) {
  if (value > static_cast<std::uint32_t>(last)) {
    throw StoreError("a field has an unknown value");
  }
  return static_cast<Enum>(value);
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

Path path_of(const google::protobuf::RepeatedField<std::uint32_t>& slots) {
  Path path(static_cast<std::size_t>(slots.size()));
  std::ranges::transform(slots, path.begin(), id_at<ArcId>);
  return path;
}

Installed paths_of(const store::v1::RouteRow& row) {
  if (row.parts().empty()) {
    return Installed(path_of(row.arcs())).with_backup(path_of(row.backup_arcs()));
  }
  std::vector<Part> parts;
  for (const store::v1::PartRow& part : row.parts()) {
    expect_intact(part.share() > 0 && part.share() < 1, "a part has no valid share");
    parts.push_back({part.share(), SmallPath(path_of(part.arcs()))});
  }
  return Installed(std::move(parts));
}

Installed installed_of(const store::v1::RouteRow& row) {
  if (row.lists().empty()) {
    return paths_of(row);
  }
  if (row.by_igp()) {
    return Installed::over_igp(path_of(row.lists(0).segments()));
  }
  std::vector<SmallPath> lists;
  for (const store::v1::ListRow& list : row.lists()) {
    lists.emplace_back(path_of(list.segments()));
  }
  return paths_of(row).with_lists(std::move(lists));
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
  FailureKinds survive;
  for (const std::uint32_t kind : row.survive()) {
    survive.add(known_value(kind, FailureKind::kRiskGroup));
  }
  return {.objective = known_value(row.objective(), Objective::kWorstUtilization),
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
              row.has_flap_hold_seconds() ? row.flap_hold_seconds() : Policy().flap_hold_seconds,
          .max_paths = std::max(row.max_paths(), 1U),
          .segments = {known_value(row.forwarding(), Forwarding::kSegments), row.max_segments(),
                       row.node_segments_only()},
          .max_steered = row.has_max_steered() ? std::optional(row.max_steered()) : std::nullopt,
          .survive = survive,
          .failure_ceiling =
              row.has_failure_ceiling() ? std::optional(row.failure_ceiling()) : std::nullopt};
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
          .must_shed = row.must_shed(),
          .least_shed = row.least_shed(),
          .least_worst = row.least_worst()};
}

}  // namespace

void expect_intact(bool holds, const char* otherwise) {
  if (!holds) {
    throw StoreError(otherwise);
  }
}

Node from_row(const store::v1::NodeRow& row) {
  return {.name = row.id(),
          .latitude = row.has_latitude() ? std::optional(row.latitude()) : std::nullopt,
          .longitude = row.has_longitude() ? std::optional(row.longitude()) : std::nullopt,
          .down = row.down(),
          .drained = row.drained(),
          .router_id = row.router_id(),
          .max_segments = row.max_segments(),
          .node_sid = row.node_sid()};
}

Arc from_row(const store::v1::ArcRow& row) {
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
          .drained = row.drained(),
          .igp_metric = row.igp_metric(),
          .local_address = row.local_address(),
          .remote_address = row.remote_address(),
          .adjacency_sid = row.adjacency_sid()};
}

Demand from_row(const store::v1::DemandRow& row) {
  expect_intact(row.cost_arcs_size() == row.costs_size(), "a demand's own costs are incomplete");
  ArcCosts costs;
  for (int i = 0; i < row.costs_size(); ++i) {
    costs.push_back({ArcId{row.cost_arcs(i)}, row.costs(i)});
  }
  return {.name = row.id(),
          .source = NodeId{row.source()},
          .target = NodeId{row.target()},
          .volume = row.volume(),
          .priority = row.priority(),
          .max_paths = row.max_paths(),
          .color = row.color(),
          .arc_costs = costs.empty() ? nullptr : std::make_shared<const ArcCosts>(std::move(costs)),
          .constraints = row.has_constraints() ? constraints_of(row.constraints()) : nullptr};
}

Route from_row(const store::v1::RouteRow& row) {
  return {.state = known_value(row.state(), RouteState::kShed),
          .awaits_reprotection = row.stopgap(),
          .installed = installed_of(row)};
}

Receipt from_row(const store::v1::ReceiptRow& row) {
  return {row.request_id(), row.fingerprint(), row.revision(), row.version()};
}

HistoryEntry from_row(const store::v1::HistoryRow& row) {
  return {.revision = row.revision(),
          .unix_millis = row.unix_millis(),
          .author = {row.caller(), row.address()},
          .call = row.call(),
          .request_id = row.request_id(),
          .changes = {row.changes().begin(), row.changes().end()},
          .change_count = row.change_count(),
          .traffic_only = row.traffic_only(),
          .effect = row.has_effect() ? std::optional(row.effect()) : std::nullopt};
}

void take_header(const store::v1::Header& header, State& state) {
  expect_intact(!header.lineage().empty(), "it has no header");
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

}  // namespace fluxo

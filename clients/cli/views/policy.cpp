#include "clients/cli/views/policy.h"

#include <fmt/format.h>

#include "clients/cli/views/names.h"
#include "clients/cli/views/wording.h"
#include "proto/wire/policy.h"

namespace fluxo::cli {
namespace {

std::string curve_text(const CongestionCurve& curve) {
  if (curve == CongestionCurve()) {
    return "fortz-thorup";
  }
  std::string text = fmt::format("0:{}", curve.slopes().front());
  for (std::size_t i = 0; i < curve.breakpoints().size(); ++i) {
    text += fmt::format(",{}:{}", curve.breakpoints()[i], curve.slopes()[i + 1]);
  }
  return text;
}

}  // namespace

std::string objective_text(const v1::Policy& policy) {
  const std::string name = name_of(wire::from_wire(policy).objective);
  return policy.objective() == v1::OBJECTIVE_BLEND
             ? fmt::format("{} ({} x cost + {} x congestion)", name,
                           number(1 - policy.blend_weight()), number(policy.blend_weight()))
             : name;
}

void add_policy(const v1::Policy& policy, TextTable& table) {
  table.row({"objective", objective_text(policy)})
      .row({"max moves", policy.has_max_moves() ? std::to_string(policy.max_moves()) : "unlimited"})
      .row({"min gain", fine_percent(policy.min_gain())})
      .row({"flap hold", number(policy.flap_hold_seconds()) + " s"})
      .row({"on overload", policy.on_overload() == v1::OVERLOAD_ACTION_SHED ? "shed" : "spread"})
      .row({"congestion curve", curve_text(wire::from_wire(policy).congestion)});
  if (policy.has_max_paths()) {
    table.row({"max paths", std::to_string(policy.max_paths())});
  }
  if (policy.has_forwarding()) {
    table.row({"forwarding", name_in(kForwardings, wire::from_wire(policy).segments.forwarding)});
  }
  if (policy.has_max_segments()) {
    table.row({"max segments", std::to_string(policy.max_segments())});
  }
  if (policy.node_segments_only()) {
    table.row({"node segments", "only"});
  }
  if (policy.has_max_steered()) {
    table.row({"max steered", std::to_string(policy.max_steered())});
  }
  if (policy.has_utilization_ceiling()) {
    table.row({"utilisation at most", number(100 * policy.utilization_ceiling()) + "%"});
  }
  std::string kinds;
  for (const int kind : policy.survive()) {
    kinds += (kinds.empty() ? "" : ", ") + name_of(static_cast<v1::FailureKind>(kind));
  }
  if (!kinds.empty()) {
    table.row({"survive", kinds});
  }
  if (policy.has_failure_ceiling()) {
    table.row({"worst at most", number(100 * policy.failure_ceiling()) + "%"});
  }
  if (policy.has_congestion_ceiling()) {
    table.row({"congestion at most", number(policy.congestion_ceiling())});
  }
}

}  // namespace fluxo::cli

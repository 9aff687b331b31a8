#include "proto/wire/policy.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "proto/wire/failure_kinds.h"
#include "solver/model/input_error.h"

namespace fluxo::wire {
namespace {

using ObjectivePair = std::pair<Objective, v1::Objective>;

constexpr std::array<ObjectivePair, 7> kObjectives{{
    {Objective::kCost, v1::OBJECTIVE_COST},
    {Objective::kCongestion, v1::OBJECTIVE_CONGESTION},
    {Objective::kMaxUtilization, v1::OBJECTIVE_MAX_UTILIZATION},
    {Objective::kBlend, v1::OBJECTIVE_BLEND},
    {Objective::kBalance, v1::OBJECTIVE_BALANCE},
    {Objective::kSteered, v1::OBJECTIVE_STEERED},
    {Objective::kWorstUtilization, v1::OBJECTIVE_WORST_UTILIZATION},
}};

Objective objective_of(v1::Objective objective) {
  const auto* found = std::ranges::find(kObjectives, objective, &ObjectivePair::second);
  if (found == kObjectives.end()) {
    throw InputError(fmt::format(
        "objective must be cost, congestion, max-utilization, balance, blend, steered or "
        "worst-utilization, but is the value {}",
        static_cast<int>(objective)));
  }
  return found->first;
}

v1::Objective objective_of(Objective objective) {
  return std::ranges::find(kObjectives, objective, &ObjectivePair::first)->second;
}

OverloadAction action_of(v1::OverloadAction action) {
  if (action != v1::OVERLOAD_ACTION_SPREAD && action != v1::OVERLOAD_ACTION_SHED) {
    throw InputError(fmt::format("on_overload must be spread or shed, but is the value {}",
                                 static_cast<int>(action)));
  }
  return action == v1::OVERLOAD_ACTION_SHED ? OverloadAction::kShed : OverloadAction::kSpread;
}

v1::OverloadAction action_of(OverloadAction action) {
  return action == OverloadAction::kShed ? v1::OVERLOAD_ACTION_SHED : v1::OVERLOAD_ACTION_SPREAD;
}

Forwarding forwarding_of(v1::Forwarding forwarding) {
  if (forwarding != v1::FORWARDING_PATHS && forwarding != v1::FORWARDING_SEGMENTS) {
    throw InputError(fmt::format("forwarding must be paths or segments, but is the value {}",
                                 static_cast<int>(forwarding)));
  }
  return forwarding == v1::FORWARDING_PATHS ? Forwarding::kPaths : Forwarding::kSegments;
}

v1::Forwarding forwarding_of(Forwarding forwarding) {
  return forwarding == Forwarding::kPaths ? v1::FORWARDING_PATHS : v1::FORWARDING_SEGMENTS;
}

// For a Policy or a PolicyUpdate, which name these alike.
template <class Message>
void read_segment_fields(const Message& message, PolicyUpdate& update) {
  if (message.has_forwarding()) {
    update.forwarding = forwarding_of(message.forwarding());
  }
  if (message.has_max_segments()) {
    update.max_segments = message.max_segments();
  }
  if (message.has_node_segments_only()) {
    update.node_segments_only = message.node_segments_only();
  }
  if (message.has_max_steered()) {
    update.max_steered.emplace(message.max_steered());
  }
}

void write_segment_fields(const PolicyUpdate& update, v1::PolicyUpdate& message) {
  if (update.forwarding) {
    message.set_forwarding(forwarding_of(*update.forwarding));
  }
  if (update.max_segments) {
    message.set_max_segments(*update.max_segments);
  }
  if (update.node_segments_only) {
    message.set_node_segments_only(*update.node_segments_only);
  }
  if (const auto& most = update.max_steered) {
    *most ? message.set_max_steered(**most) : message.set_unlimited_steered(true);
  }
}

CongestionCurve curve_of(const v1::CongestionCurve& message) {
  if (message.breakpoints().empty() && message.slopes().empty()) {
    return {};
  }
  try {
    return {{message.breakpoints().begin(), message.breakpoints().end()},
            {message.slopes().begin(), message.slopes().end()}};
  } catch (const InputError& error) {
    throw error.at("congestion_curve");
  }
}

void set_curve(const CongestionCurve& curve, v1::CongestionCurve& message) {
  message.mutable_breakpoints()->Assign(curve.breakpoints().begin(), curve.breakpoints().end());
  message.mutable_slopes()->Assign(curve.slopes().begin(), curve.slopes().end());
}

std::optional<PolicyUpdate::Ceiling> ceiling_of(bool set, double value, bool lifted) {
  if (set || lifted) {
    return std::make_optional(set ? PolicyUpdate::Ceiling(value) : std::nullopt);
  }
  return std::nullopt;
}

// For a Policy or a PolicyUpdate, which name these alike.
template <class Message>
void read_survival_fields(const Message& message, PolicyUpdate& update) {
  for (const int kind : message.survive()) {
    (update.survive ? *update.survive : update.survive.emplace()).add(kind_in("survive", kind));
  }
  if (message.has_failure_ceiling()) {
    update.failure_ceiling.emplace(message.failure_ceiling());
  }
}

template <class Message>
void write_survival_fields(FailureKinds survive, PolicyUpdate::Ceiling ceiling, Message& message) {
  for (const FailureKind kind : kAllFailureKinds) {
    if (survive.has(kind)) {
      message.add_survive(kind_of(kind));
    }
  }
  if (ceiling) {
    message.set_failure_ceiling(*ceiling);
  }
}

}  // namespace

PolicyUpdate from_wire(const v1::PolicyUpdate& message) {
  PolicyUpdate update{.unlimited_moves = message.unlimited_moves()};
  if (message.has_objective()) {
    update.objective = objective_of(message.objective());
  }
  if (message.has_blend_weight()) {
    update.blend_weight = message.blend_weight();
  }
  if (message.has_max_moves()) {
    update.max_moves = message.max_moves();
  }
  if (message.has_min_gain()) {
    update.min_gain = message.min_gain();
  }
  if (message.has_on_overload()) {
    update.on_overload = action_of(message.on_overload());
  }
  if (message.has_flap_hold_seconds()) {
    update.flap_hold_seconds = message.flap_hold_seconds();
  }
  if (message.has_max_paths()) {
    update.max_paths = message.max_paths();
  }
  if (message.has_congestion_curve()) {
    update.congestion = curve_of(message.congestion_curve());
  }
  update.utilization_ceiling =
      ceiling_of(message.has_utilization_ceiling(), message.utilization_ceiling(),
                 message.no_utilization_ceiling());
  update.congestion_ceiling =
      ceiling_of(message.has_congestion_ceiling(), message.congestion_ceiling(),
                 message.no_congestion_ceiling());
  read_segment_fields(message, update);
  if (message.unlimited_steered()) {
    update.max_steered.emplace();
  }
  read_survival_fields(message, update);
  if (message.no_survive()) {
    if (update.survive) {
      throw InputError("survive and no_survive exclude each other");
    }
    update.survive.emplace();
  }
  if (message.no_failure_ceiling()) {
    update.failure_ceiling.emplace();
  }
  return update;
}

Policy from_wire(const v1::Policy& message) {
  PolicyUpdate update{
      .objective = objective_of(message.objective()),
      .blend_weight = message.blend_weight(),
      .congestion = curve_of(message.congestion_curve()),
      .utilization_ceiling =
          ceiling_of(message.has_utilization_ceiling(), message.utilization_ceiling(), false),
      .congestion_ceiling =
          ceiling_of(message.has_congestion_ceiling(), message.congestion_ceiling(), false),
      .max_moves = message.has_max_moves() ? std::optional(message.max_moves()) : std::nullopt,
      .min_gain = message.min_gain(),
      .on_overload = action_of(message.on_overload()),
      .flap_hold_seconds = message.flap_hold_seconds(),
      .max_paths = message.has_max_paths() ? message.max_paths() : 1};
  read_segment_fields(message, update);
  read_survival_fields(message, update);
  return updated({}, update);
}

v1::Policy to_wire(const Policy& policy) {
  v1::Policy message;
  message.set_objective(objective_of(policy.objective));
  message.set_blend_weight(policy.blend_weight);
  if (policy.max_moves) {
    message.set_max_moves(*policy.max_moves);
  }
  message.set_min_gain(policy.min_gain);
  message.set_on_overload(action_of(policy.on_overload));
  message.set_flap_hold_seconds(policy.flap_hold_seconds);
  if (policy.max_paths > 1) {
    message.set_max_paths(policy.max_paths);
  }
  if (policy.segments.forwarding != Forwarding::kPaths) {
    message.set_forwarding(forwarding_of(policy.segments.forwarding));
  }
  if (policy.segments.max_segments > 0) {
    message.set_max_segments(policy.segments.max_segments);
  }
  if (policy.segments.node_segments_only) {
    message.set_node_segments_only(true);
  }
  if (policy.max_steered) {
    message.set_max_steered(*policy.max_steered);
  }
  write_survival_fields(policy.survive, policy.failure_ceiling, message);
  set_curve(policy.congestion, *message.mutable_congestion_curve());
  if (policy.utilization_ceiling) {
    message.set_utilization_ceiling(*policy.utilization_ceiling);
  }
  if (policy.congestion_ceiling) {
    message.set_congestion_ceiling(*policy.congestion_ceiling);
  }
  return message;
}

v1::PolicyUpdate to_wire(const PolicyUpdate& update) {
  v1::PolicyUpdate message;
  if (update.objective) {
    message.set_objective(objective_of(*update.objective));
  }
  if (update.blend_weight) {
    message.set_blend_weight(*update.blend_weight);
  }
  if (update.max_moves) {
    message.set_max_moves(*update.max_moves);
  } else if (update.unlimited_moves) {
    message.set_unlimited_moves(true);
  }
  if (update.min_gain) {
    message.set_min_gain(*update.min_gain);
  }
  if (update.on_overload) {
    message.set_on_overload(action_of(*update.on_overload));
  }
  if (update.flap_hold_seconds) {
    message.set_flap_hold_seconds(*update.flap_hold_seconds);
  }
  if (update.max_paths) {
    message.set_max_paths(*update.max_paths);
  }
  write_segment_fields(update, message);
  write_survival_fields(update.survive.value_or(FailureKinds()),
                        update.failure_ceiling.value_or(std::nullopt), message);
  if (update.survive && !update.survive->any()) {
    message.set_no_survive(true);
  }
  if (update.failure_ceiling && !*update.failure_ceiling) {
    message.set_no_failure_ceiling(true);
  }
  if (update.congestion) {
    set_curve(*update.congestion, *message.mutable_congestion_curve());
  }
  if (const auto& ceiling = update.utilization_ceiling) {
    *ceiling ? message.set_utilization_ceiling(**ceiling)
             : message.set_no_utilization_ceiling(true);
  }
  if (const auto& ceiling = update.congestion_ceiling) {
    *ceiling ? message.set_congestion_ceiling(**ceiling) : message.set_no_congestion_ceiling(true);
  }
  return message;
}

}  // namespace fluxo::wire

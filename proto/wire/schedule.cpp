#include "proto/wire/schedule.h"

#include <fmt/core.h>

#include "proto/wire/answers.h"
#include "proto/wire/network.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"

namespace fluxo::wire {
namespace {

// An arc binds if its utilisation is at least this share of the peak.
constexpr double kBindingShare = 0.999;
constexpr std::size_t kMostBindingArcs = 20;

Period period_of(const v1::Period& message, std::size_t place, std::optional<ChangeUnit>& unit) {
  Period period{message.name().empty() ? std::to_string(place + 1)
                                       : std::string(checked_name("name", message.name())),
                from_wire(message.changes())};
  if (!message.demands().empty()) {
    google::protobuf::RepeatedPtrField<v1::Change> matrix;
    *matrix.Add()->mutable_replace_demands()->mutable_demands() = message.demands();
    period.matrix = std::get<ReplaceDemands>(from_wire(matrix).front());
  }
  const auto take_budget = [&](ChangeUnit own, std::uint64_t budget) {
    if (std::exchange(unit, own).value_or(own) != own) {
      throw InputError("max_moves and max_segment_changes cannot be in one schedule");
    }
    if (place == 0) {
      throw InputError("the first period has none before it, and so takes no budget");
    }
    period.budget = budget;
  };
  if (message.has_max_moves()) {
    take_budget(ChangeUnit::kMoves, message.max_moves());
  }
  if (message.has_max_segment_changes()) {
    take_budget(ChangeUnit::kSegments, message.max_segment_changes());
  }
  return period;
}

void add_arcs(const PlannedPeriod& period, v1::PeriodPlan& plan) {
  std::vector<std::pair<double, ArcId>> binding;
  period.network.arcs().for_each([&](ArcId id, const Arc& arc) {
    const ArcUse use = arc_use(period.network, period.routing, id);
    if (use.down || use.drained) {
      plan.add_arcs_out(arc.name);
    }
    if (use.load > 0 && use.utilization >= kBindingShare * period.summary.max_utilization) {
      binding.emplace_back(-use.utilization, id);
    }
  });
  std::ranges::sort(binding);
  binding.resize(std::min(binding.size(), kMostBindingArcs));
  for (const auto& [rank, id] : binding) {
    to_wire(period.network, period.routing, id, *plan.add_binding_arcs());
  }
}

void add_rollout(const Transition& handover, v1::PeriodPlan& plan) {
  for (const std::vector<std::uint32_t>& entries : handover.rollout.steps) {
    v1::Step& step = *plan.mutable_rollout()->add_steps();
    for (const std::uint32_t entry : entries) {
      step.add_demands(handover.entries[entry].demand);
    }
  }
  for (const auto [arc, utilization] : handover.rollout.unsafe) {
    v1::UnsafeArc& message = *plan.mutable_rollout()->add_unsafe_arcs();
    message.set_arc(handover.arcs[arc].name);
    message.set_utilization(utilization);
  }
}

}  // namespace

StatedPeriods from_wire(const google::protobuf::RepeatedPtrField<v1::Period>& messages) {
  StatedPeriods stated;
  for (const v1::Period& message : messages) {
    try {
      stated.periods.push_back(period_of(message, stated.periods.size(), stated.unit));
    } catch (const InputError& error) {
      throw error.at(fmt::format("periods[{}]", stated.periods.size()));
    }
  }
  return stated;
}

v1::Schedule to_wire(const Schedule& schedule) {
  v1::Schedule message;
  for (const PlannedPeriod& period : schedule.periods) {
    *message.add_periods() =
        std::move(*merged(routing_parts(period.network, period.routing, period.summary, {}))
                       .mutable_routing());
    v1::PeriodPlan& plan = *message.add_plans();
    plan.set_name(period.name);
    plan.set_changes(period.changes);
    if (period.budget != kNoBudget) {
      plan.set_budget(period.budget);
    }
    add_arcs(period, plan);
    add_rollout(period.handover, plan);
  }
  message.set_budget_unit(schedule.unit == ChangeUnit::kMoves ? "moves" : "segments");
  const double value = schedule.objective_value;
  message.set_objective_value(value);
  if (schedule.lower_bound) {
    message.set_lower_bound(*schedule.lower_bound);
    message.set_gap(value > 0 ? (value - *schedule.lower_bound) / value : 0);
  }
  return message;
}

}  // namespace fluxo::wire

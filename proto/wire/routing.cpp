#include "proto/wire/routing.h"

#include "proto/wire/failure_kinds.h"

namespace fluxo::wire {
namespace {

v1::Fit fit_of(Fit fit) {
  switch (fit) {
    case Fit::kFits:
      return v1::FIT_FITS;
    case Fit::kNoFitFound:
      return v1::FIT_NO_FIT_FOUND;
    case Fit::kDoesNotFit:
      return v1::FIT_DOES_NOT_FIT;
  }
  return v1::FIT_UNSPECIFIED;
}

v1::CeilingStatus status_of(CeilingStatus status) {
  if (status == CeilingStatus::kMet) {
    return v1::CEILING_STATUS_MET;
  }
  return status == CeilingStatus::kUnreachable ? v1::CEILING_STATUS_UNREACHABLE
                                               : v1::CEILING_STATUS_NOT_MET;
}

void add_parts(const Nodes& nodes, const Arcs& arcs, const Installed& installed,
               v1::Route& message) {
  for (const Part& part : installed.parts()) {
    const PathView list = installed.segments(static_cast<std::size_t>(message.parts_size()));
    v1::Part& added = *message.add_parts();
    to_wire(nodes, arcs, list, *added.mutable_segments());
    added.set_share(part.share);
    for (const ArcId arc : part.arcs) {
      added.add_arcs(arcs[arc].name);
    }
  }
}

void add_survival(const Summary& summary, v1::Summary& message) {
  message.set_worst_utilization(summary.survival->utilization);
  if (!summary.worst_arc.empty()) {
    message.set_worst_arc(summary.worst_arc);
  }
  if (!summary.worst_failure.empty()) {
    message.set_worst_failure(summary.worst_failure);
    message.set_worst_failure_kind(kind_name(summary.worst_failure_kind));
  }
  if (summary.worst_lower_bound) {
    message.set_worst_lower_bound(*summary.worst_lower_bound);
  }
  if (summary.failure_ceiling != CeilingStatus::kNone) {
    message.set_failure_ceiling_status(status_of(summary.failure_ceiling));
  }
}

}  // namespace

v1::Summary to_wire(const Summary& summary) {
  v1::Summary message;
  message.set_cost(summary.cost);
  message.set_congestion(summary.congestion);
  message.set_max_utilization(summary.max_utilization);
  message.set_overload(summary.overload);
  if (const std::optional<double> gap = summary.gap(); gap && summary.lower_bound) {
    message.set_lower_bound(*summary.lower_bound);
    message.set_gap(*gap);
  }
  message.set_objective_value(summary.objective_value);
  message.set_fit(fit_of(summary.fit));
  if (summary.utilization_ceiling != CeilingStatus::kNone) {
    message.set_utilization_ceiling_status(status_of(summary.utilization_ceiling));
  }
  if (summary.congestion_ceiling != CeilingStatus::kNone) {
    message.set_congestion_ceiling_status(status_of(summary.congestion_ceiling));
  }
  message.set_routed_demands(static_cast<std::uint32_t>(summary.routed_demands));
  message.set_unrouted_demands(static_cast<std::uint32_t>(summary.unrouted_demands));
  message.set_shed_demands(static_cast<std::uint32_t>(summary.shed_demands));
  message.set_drained_load(summary.drained_load);
  message.set_shed_volume(summary.shed_volume);
  if (summary.shed_lower_bound) {
    message.set_shed_lower_bound(*summary.shed_lower_bound);
  }
  message.set_unprotected_demands(static_cast<std::uint32_t>(summary.unprotected_demands));
  message.set_unfit_backups(static_cast<std::uint32_t>(summary.unfit_backups));
  message.set_broken_pins(static_cast<std::uint32_t>(summary.broken_pins));
  if (summary.split_demands > 0) {
    message.set_split_demands(static_cast<std::uint32_t>(summary.split_demands));
  }
  if (summary.listed_demands > 0) {
    message.set_steered_demands(static_cast<std::uint32_t>(summary.steered_demands));
  }
  if (summary.survival) {
    add_survival(summary, message);
  }
  return message;
}

v1::UnroutedReason to_wire(RouteState state) {
  switch (state) {
    case RouteState::kSourceDown:
      return v1::UNROUTED_REASON_SOURCE_DOWN;
    case RouteState::kTargetDown:
      return v1::UNROUTED_REASON_TARGET_DOWN;
    case RouteState::kNoPath:
      return v1::UNROUTED_REASON_NO_PATH;
    case RouteState::kConstraints:
      return v1::UNROUTED_REASON_CONSTRAINTS;
    case RouteState::kShed:
      return v1::UNROUTED_REASON_SHED;
    case RouteState::kAbsent:
    case RouteState::kRouted:
      break;
  }
  return v1::UNROUTED_REASON_UNSPECIFIED;
}

void to_wire(const Network& network, const Routing& routing, ArcId arc, v1::ArcLoad& message) {
  const ArcUse use = arc_use(network, routing, arc);
  const Arc& element = network.arcs()[arc];
  message.set_arc(element.name);
  message.set_source(network.nodes()[element.source].name);
  message.set_target(network.nodes()[element.target].name);
  message.set_link(element.link);
  message.set_load(use.load);
  message.set_capacity(element.capacity);
  message.set_utilization(use.utilization);
  message.set_demands(static_cast<std::uint32_t>(routing.route_count(arc)));
  message.set_down(use.down);
  message.set_drained(use.drained);
}

std::size_t to_wire(const std::string& demand, RouteState reason, v1::Unrouted& message) {
  message.set_demand(demand);
  message.set_reason(to_wire(reason));
  return message.ByteSizeLong();
}

void to_wire(const Nodes& nodes, const Arcs& arcs, PathView list, SegmentList& message) {
  for (const ArcId segment : list) {
    is_node_segment(segment) ? message.Add()->set_node(nodes[end_of(segment)].name)
                             : message.Add()->set_arc(arcs[segment].name);
  }
}

std::size_t to_wire(const Nodes& nodes, const Arcs& arcs, const std::string& demand,
                    const Route& route, v1::Route& message) {
  message.set_demand(demand);
  for (const ArcId arc : route.installed.path()) {
    message.add_arcs(arcs[arc].name);
  }
  for (const ArcId arc : route.installed.backup()) {
    message.add_backup_arcs(arcs[arc].name);
  }
  if (route.installed.split()) {
    add_parts(nodes, arcs, route.installed, message);
  } else if (route.installed.has_lists()) {
    to_wire(nodes, arcs, route.installed.segments(), *message.mutable_segments());
    to_wire(nodes, arcs, route.installed.backup_segments(), *message.mutable_backup_segments());
  }
  if (route.unprotected) {
    message.set_unprotected(true);
  }
  if (route.backup_too_narrow) {
    message.set_backup_too_narrow(true);
  }
  if (route.backup_drained) {
    message.set_backup_drained(true);
  }
  if (route.pin_broken) {
    message.set_pin_broken(true);
  }
  return message.ByteSizeLong();
}

}  // namespace fluxo::wire

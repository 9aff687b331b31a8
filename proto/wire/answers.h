#pragma once

#include <memory>

#include "fluxo/v1/service.pb.h"
#include "proto/wire/parts.h"
#include "proto/wire/routing.h"
#include "solver/analysis/situation.h"
#include "solver/live/rollout/transition.h"
#include "solver/pareto/front.h"

namespace fluxo::wire {

// The large answers, in parts. Each keeps what it needs of its arguments.

struct Stamp {
  std::uint64_t revision = 0;
  std::uint64_t version = 0;
};

// A Routing with no routes yet.
v1::Routing routing_head(const Summary& summary, Stamp stamp);

Parts<v1::GetNetworkResponse> network_parts(const Network& network, std::uint64_t revision);
Parts<v1::GetBackupResponse> backup_parts(const Situation& situation, Stamp stamp);
Parts<v1::GetRoutingResponse> routing_parts(const Network& network, const Routing& routing,
                                            const Summary& summary, Stamp stamp);
Parts<v1::GetArcLoadsResponse> arc_load_parts(const Network& network, const Routing& routing,
                                              Stamp stamp);
Parts<v1::GetParetoResponse> front_parts(const std::shared_ptr<const Front>& front,
                                         bool include_routes);
// A section with the routing's unrouted demands and, if asked, its routes. holder(part) is the
// message in a part that takes them.
template <class Message, class Holder>
void add_routes(Parts<Message>& parts, const Network& network, const Routing& routing,
                bool include_routes, Holder holder) {
  if (!include_routes && routing.tally().unrouted_demands == 0) {
    return;
  }
  parts.add_section(network.demands().slot_count(), [=](std::size_t slot, Message& part) {
    const auto id = id_at<DemandId>(slot);
    const Route& route = routing[id];
    return route.unrouted() || (route.routed() && include_routes)
               ? add_route(network, id, route, *holder(part))
               : 0;
  });
}

// Sections with a transition's entries and their rollout, for a message that has both fields.
template <class Message>
void add_transition(Parts<Message>& parts, const std::shared_ptr<const Transition>& transition) {
  parts.add_section(transition->entries.size(), [transition](std::size_t i, Message& part) {
    const Transition::Entry& entry = transition->entries[i];
    return add_route(transition->nodes, transition->arcs, entry.demand, entry.route,
                     *part.mutable_routing());
  });
  for (const std::vector<std::uint32_t>& step : transition->rollout.steps) {
    parts.add_section(step.size(), [transition, &step](std::size_t i, Message& part) {
      auto& steps = *part.mutable_rollout()->mutable_steps();
      const std::string& demand = transition->entries[step[i]].demand;
      (i == 0 || steps.empty() ? *steps.Add() : *steps.rbegin()).add_demands(demand);
      return demand.size();
    });
  }
  parts.add_section(transition->rollout.unsafe.size(), [transition](std::size_t i, Message& part) {
    const auto [arc, utilization] = transition->rollout.unsafe[i];
    v1::UnsafeArc& message = *part.mutable_rollout()->add_unsafe_arcs();
    message.set_arc(transition->arcs[arc].name);
    message.set_utilization(utilization);
    return message.ByteSizeLong();
  });
}

// Adds the next part of an answer to the whole.
template <class Message>
void merge_part(const Message& part, Message& whole) {
  whole.MergeFrom(part);
}
void merge_part(const v1::GetParetoResponse& part, v1::GetParetoResponse& whole);
void merge_part(const v1::SweepFailuresResponse& part, v1::SweepFailuresResponse& whole);

template <class Message>
Message merged(Parts<Message> parts) {
  Message whole;
  while (!parts.done()) {
    merge_part(parts.next(), whole);
  }
  return whole;
}

}  // namespace fluxo::wire

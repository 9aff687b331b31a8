#pragma once

#include <memory>

#include "fluxo/v1/service.pb.h"
#include "proto/wire/parts.h"
#include "proto/wire/routing.h"
#include "solver/analysis/what_if.h"
#include "solver/pareto/front.h"

namespace fluxo::wire {

// The large answers, in parts. Each keeps what it needs of its arguments.

struct Stamp {
  std::uint64_t revision = 0;
  std::uint64_t version = 0;
};

Parts<v1::GetNetworkResponse> network_parts(const Network& network, std::uint64_t revision);
Parts<v1::GetRoutingResponse> routing_parts(const Network& network, const Routing& routing,
                                            const Summary& summary, Stamp stamp);
Parts<v1::GetArcLoadsResponse> arc_load_parts(const Network& network, const Routing& routing,
                                              Stamp stamp);
Parts<v1::GetParetoResponse> front_parts(const std::shared_ptr<const Front>& front,
                                         bool include_routes);
Parts<v1::WhatIfResponse> what_if_parts(const WhatIf& what_if, std::uint64_t revision,
                                        bool include_routes);

// A section with the routing's unrouted demands and, if asked, its routes. holder(part) is the
// message in a part that takes them.
template <class Message, class Holder>
void add_routes(Parts<Message>& parts, const Network& network, const Routing& routing,
                bool include_routes, Holder holder) {
  if (!include_routes && routing.unrouted_count() == 0) {
    return;
  }
  parts.add_section(network.demands().slot_count(), [=](std::size_t slot, Message& part) {
    const auto id = id_at<DemandId>(slot);
    const Route& route = routing[id];
    return route.unrouted() || (route.routed() && include_routes)
               ? add_route(network.arcs(), network.demands()[id].name, route.state, route.arcs,
                           *holder(part))
               : 0;
  });
}

// Adds the next part of an answer to the whole.
template <class Message>
void merge_part(const Message& part, Message& whole) {
  whole.MergeFrom(part);
}
void merge_part(const v1::GetParetoResponse& part, v1::GetParetoResponse& whole);

template <class Message>
Message merged(Parts<Message> parts) {
  Message whole;
  while (!parts.done()) {
    merge_part(parts.next(), whole);
  }
  return whole;
}

}  // namespace fluxo::wire

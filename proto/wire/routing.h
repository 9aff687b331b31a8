#pragma once

#include <string>

#include "fluxo/v1/routing.pb.h"
#include "solver/model/routing.h"

namespace fluxo::wire {

v1::Summary to_wire(const Summary& summary);
v1::UnroutedReason to_wire(RouteState state);
void to_wire(const Network& network, const Routing& routing, ArcId arc, v1::ArcLoad& message);

// Adds a demand to the `routes` or the `unrouted` of a message. Returns the size of what it added.
template <class Message>
std::size_t add_route(const Arcs& arcs, const std::string& demand, RouteState state, PathView path,
                      Message& message) {
  if (state != RouteState::kRouted) {
    v1::Unrouted& unrouted = *message.add_unrouted();
    unrouted.set_demand(demand);
    unrouted.set_reason(to_wire(state));
    return unrouted.ByteSizeLong();
  }
  v1::Route& route = *message.add_routes();
  route.set_demand(demand);
  for (const ArcId arc : path) {
    route.add_arcs(arcs[arc].name);
  }
  return route.ByteSizeLong();
}

}  // namespace fluxo::wire

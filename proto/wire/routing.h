#pragma once

#include <string>

#include "fluxo/v1/routing.pb.h"
#include "solver/model/routing.h"

namespace fluxo::wire {

v1::Summary to_wire(const Summary& summary);
v1::UnroutedReason to_wire(RouteState state);
void to_wire(const Network& network, const Routing& routing, ArcId arc, v1::ArcLoad& message);

using SegmentList = google::protobuf::RepeatedPtrField<v1::Segment>;
void to_wire(const Nodes& nodes, const Arcs& arcs, PathView list, SegmentList& message);

// Both return the message's size.
std::size_t to_wire(const std::string& demand, RouteState reason, v1::Unrouted& message);
std::size_t to_wire(const Nodes& nodes, const Arcs& arcs, const std::string& demand,
                    const Route& route, v1::Route& message);

// Adds a demand to the `routes` or the `unrouted` of a message. Returns the size of what it added.
template <class Message>
std::size_t add_route(const Nodes& nodes, const Arcs& arcs, const std::string& demand,
                      const Route& route, Message& message) {
  return route.routed() ? to_wire(nodes, arcs, demand, route, *message.add_routes())
                        : to_wire(demand, route.state, *message.add_unrouted());
}

template <class Message>
std::size_t add_route(const Network& network, DemandId id, const Route& route, Message& message) {
  return add_route(network.nodes(), network.arcs(), network.demands()[id].name, route, message);
}

}  // namespace fluxo::wire

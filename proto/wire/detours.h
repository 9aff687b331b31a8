#pragma once

#include "proto/wire/routing.h"
#include "solver/live/rollout/detours.h"

namespace fluxo::wire {

// For a response that has the field `detours`.
template <class Response>
void add_detours(const Network& network, const Stopover& stopover, Response& response) {
  for (const DemandId id : stopover.detoured) {
    to_wire(network.nodes(), network.arcs(), network.demands()[id].name, stopover.routing[id],
            *response.add_detours());
  }
}

}  // namespace fluxo::wire

#pragma once

#include "fluxo/v1/routing.pb.h"
#include "solver/model/network.h"
#include "solver/model/routing.h"

namespace fluxo::wire {

// Throws an InputError, which names the demand, unless the route leads between its ends over arcs
// that are in service. It may still break a constraint. A list that does not force its path is
// replaced when the route is installed.
Installed from_wire(const Network& network, DemandId id, const v1::Route& route);

}  // namespace fluxo::wire

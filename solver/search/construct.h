#pragma once

#include "solver/model/routing.h"
#include "solver/run/team.h"

namespace fluxo {

// Each demand on its cheapest path, whatever the capacities.
Routing route_on_shortest_paths(const Network& network, Team& team);

// Why a demand that has no path has none.
RouteState reason_unrouted(const Network& network, const Demand& demand);

}  // namespace fluxo

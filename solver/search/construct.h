#pragma once

#include "solver/model/routing.h"
#include "solver/run/team.h"

namespace fluxo {

// Each demand on its cheapest path, whatever the capacities.
Routing route_on_shortest_paths(const Network& network, Team& team);

// Constrained shortest path first, as routers do it: each demand in turn takes the cheapest path
// that has room for it. One that finds none takes the path with the least overload.
Routing route_by_cspf(const Network& network);

// By falling priority, then by falling volume.
void sort_for_placing(const Network& network, std::vector<DemandId>& demands);

// Why a demand that has no path has none.
RouteState reason_unrouted(const Network& network, const Demand& demand);

}  // namespace fluxo

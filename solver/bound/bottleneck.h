#pragma once

#include "solver/model/assignment.h"
#include "solver/paths/path_finder.h"
#include "solver/run/deadline.h"

namespace fluxo {

// Whether some demand has no path wide enough for it alone, or for the largest part of any split
// that it is allowed. That proves that nothing is within the limit, even where the relaxation is.
// False if the deadline passes first.
bool has_oversized_commodity(const Assignment& assignment, double limit, const Deadline& deadline);

// The capacity of the widest path that the commodity may take, and that keeps off the `failed`
// arcs, which are sorted. 0 if there is none, and infinite if its constraints are too hard to tell.
double widest_path(const Graph& graph, const Commodity& commodity, ArcSpan failed,
                   PathFinder& finder);

// The highest utilisation that one demand must cause by itself, even on its widest path. The
// routing is valid, and no demand may split. 0 where the graph steers, since the IGP may split a
// demand.
double least_peak_by_one_demand(const Network& network, const Routing& routing);

}  // namespace fluxo

#pragma once

#include "solver/model/assignment.h"
#include "solver/paths/path_finder.h"
#include "solver/run/deadline.h"

namespace fluxo {

// The capacity of the widest path that the commodity may take, and that keeps off the `failed`
// arcs, which are sorted. 0 if there is none, and infinite if its constraints are too hard to tell.
double widest_path(const Graph& graph, const Commodity& commodity, ArcSpan failed,
                   PathFinder& finder);

// The highest utilisation that one demand must cause by itself, even on its widest path: whole, or
// by the largest part of any split that it is allowed. That is `known` if none causes more, and
// where the graph steers, since the IGP may split a demand. Once the deadline has passed, it
// returns the highest so far.
double least_peak_by_one_demand(const Assignment& assignment, double known,
                                const Deadline& deadline);

}  // namespace fluxo

#pragma once

#include "solver/model/graph.h"

// Paths as segment lists. Each function needs a graph that has an IGP.
namespace fluxo {

// Writes a shortest list that forces exactly this path. It has a segment across an arc only where
// every such list has.
void encode(const Graph& graph, PathView path, Path& list);

// Whether the list, which may be anything, sends all traffic along this path.
bool forces(const Graph& graph, PathView list, PathView path);

// Leaves out each waypoint between two node segments that all traffic would pass anyway.
void drop_needless_waypoints(const Graph& graph, Path& list);

// Whether a node segment does the same as one across this arc. It is then the better of the two,
// since it outlasts the arc's failure.
bool node_segment_forces(const Graph& graph, ArcId arc);

// Whether the source's router can take a list of this length and kind.
bool router_takes(const Graph& graph, NodeId source, PathView list);

// Whether it can take one that forces this path, which has only usable arcs.
bool router_can_force(const Graph& graph, PathView path);

// Whether the list, which may be anything, leads from `source` to `target`.
bool is_list(const Graph& graph, PathView list, NodeId source, NodeId target);

}  // namespace fluxo

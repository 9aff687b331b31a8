#pragma once

#include "clients/formats/reading.h"

namespace fluxo::formats {

// Node-link JSON as NetworkX, d3, vis.js and Cytoscape write it, with TopoHub's positions and
// demands.
v1::Network read_node_link(const Reading& reading);

}  // namespace fluxo::formats

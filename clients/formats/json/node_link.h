#pragma once

#include "clients/formats/reading.h"

namespace fluxo::formats {

// NetworkX's node-link JSON, with TopoHub's positions and demands.
v1::Network read_node_link(const Reading& reading);

}  // namespace fluxo::formats

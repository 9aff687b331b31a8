#pragma once

#include <vector>

#include "clients/formats/reading.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::formats {

// For each router, the node of `live` that it is, or null. Says where that is not certain.
std::vector<const v1::Node*> find_live_nodes(const Reading& reading,
                                             const std::vector<Router>& routers,
                                             const v1::Network& live);

// A node for each router, in order. One that was `found` keeps its node's name, and no other gets
// the name of a node that stays.
NodeList nodes_of_routers(const Reading& reading, const std::vector<Router>& routers,
                          const std::vector<const v1::Node*>& found, const NodeList& staying);

}  // namespace fluxo::formats

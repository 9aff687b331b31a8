#pragma once

#include "clients/formats/json/json_tree.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::formats {

// Only a label that carries IPv4 and has no backup path, which would leave the link.
void read_adjacency_sid(const Json& json, bool ospf, Edge& edge);

// Gives each router the SID of one of its own IPv4 addresses, of its router id if that has one.
// The routers must have their first labels.
void read_node_sids(const Json& ted, Database& database);

}  // namespace fluxo::formats

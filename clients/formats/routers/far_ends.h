#pragma once

#include "clients/formats/reading.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::formats {

// Gives each edge its target. Leaves out those that have none, those on a shared LAN, and the IPv6
// twins of IPv4 edges, and says so.
void settle_far_ends(const Reading& reading, LinkState& state);

}  // namespace fluxo::formats

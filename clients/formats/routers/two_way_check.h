#pragma once

#include "clients/formats/reading.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::formats {

// Gives each edge its reverse, and marks down, with a warning, what only one end reports. All edges
// must have targets.
void check_both_ways(const Reading& reading, LinkState& state);

}  // namespace fluxo::formats

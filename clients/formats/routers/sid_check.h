#pragma once

#include "clients/formats/reading.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::formats {

// Takes away, with a warning, each node SID that does not mean the same node at every router, and
// each SID that is no label. A wrong label would send traffic astray.
void check_sids(const Reading& reading, LinkState& state);

}  // namespace fluxo::formats

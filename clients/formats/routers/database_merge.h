#pragma once

#include <vector>

#include "clients/formats/reading.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::formats {

// Each router and each edge once, in the order in which they first appear.
LinkState merge_databases(const Reading& reading, std::vector<Database> databases);

}  // namespace fluxo::formats

#pragma once

#include <vector>

#include "clients/formats/reading.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::formats {

// Adds one for each area in the document, numbered by its place in the list, without what FRR has
// marked for deletion.
void read_frr_databases(const Reading& reading, std::vector<Database>& databases);

}  // namespace fluxo::formats

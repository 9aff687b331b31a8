#pragma once

#include "fluxo/v1/network.pb.h"

namespace fluxo::formats {

// Gives each arc and its reverse one link, named after whichever comes first. Parallel arcs pair
// off in order. For formats that list one-way arcs and name no links.
void pair_into_links(v1::Network& network);

}  // namespace fluxo::formats

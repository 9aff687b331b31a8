#pragma once

#include "fluxo/v1/network.pb.h"

namespace fluxo::formats {

// Gives each arc that has no link one, which it shares with its reverse, and which is named after
// whichever comes first. Parallel arcs pair off in order.
void pair_into_links(v1::Network& network);

// Whether some arc has a reverse.
bool has_reverse_arcs(const v1::Network& network);

}  // namespace fluxo::formats

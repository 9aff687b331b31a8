#pragma once

#include "clients/formats/reading.h"

namespace fluxo::formats {

// Warns of what is allowed, but more likely a slip: names that differ only in case, accents or
// spacing, a network in pieces, arcs of one link between different nodes, implausible delays, and
// what check_traffic finds.
void check_sense(const v1::Network& network, const Tell& tell);

// Warns if the demands are so small or so large for the arcs that their units seem to differ.
void check_traffic(const v1::Network& topology, const v1::Network& traffic, const Tell& tell);

}  // namespace fluxo::formats

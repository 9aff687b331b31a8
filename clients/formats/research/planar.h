#pragma once

#include "clients/formats/text/document.h"
#include "fluxo/v1/network.pb.h"

namespace fluxo::formats {

// The Planar layout: the counts of nodes, arcs and demands; `from to cost capacity` for each arc;
// `source target volume` for each demand. Nodes count from 1.
bool is_planar(const Document& document);
v1::Network read_planar(const Document& document);

}  // namespace fluxo::formats

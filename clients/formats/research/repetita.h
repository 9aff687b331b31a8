#pragma once

#include "clients/formats/reading.h"
#include "clients/formats/text/document.h"
#include "fluxo/v1/network.pb.h"

namespace fluxo::formats {

// REPETITA's .graph and .demands files. Labels are the ids, and `weight` is the cost.
bool is_repetita_graph(const Document& document);
bool is_repetita_demands(const Document& document);
v1::Network read_repetita_graph(const Document& document);
// The file names nodes by their place in `nodes`, from 0.
v1::Network read_repetita_demands(const Document& document, const NodeList& nodes);

}  // namespace fluxo::formats

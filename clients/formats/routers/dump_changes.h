#pragma once

#include <vector>

#include "clients/formats/reading.h"
#include "fluxo/v1/change.pb.h"

namespace fluxo::formats {

// Those that a dump can only mark down, since a drain or a demand would be lost with them.
NodeList nodes_that_stay(const v1::Network& live);

// What turns the `live` topology into that of a router's newer dump, and no more. The demands stay,
// and so do drains and the labels that no dump gave. What the dump lacks is removed, but marked
// down instead if it is drained or a demand refers to it.
std::vector<v1::Change> changes_to_dump(const v1::Network& live, const v1::Network& dump);

}  // namespace fluxo::formats

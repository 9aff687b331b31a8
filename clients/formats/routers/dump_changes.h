#pragma once

#include <vector>

#include "fluxo/v1/change.pb.h"

namespace fluxo::formats {

// What turns the `live` network into that of a router's newer dump, and no more. The demands stay,
// and so do drains and the labels that no dump gave. What the dump lacks is removed, but marked
// down instead if it is drained or a demand refers to it.
std::vector<v1::Change> changes_to_dump(const v1::Network& live, const v1::Network& dump);

}  // namespace fluxo::formats

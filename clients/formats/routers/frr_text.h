#pragma once

#include <vector>

#include "clients/formats/json/json_tree.h"
#include "clients/formats/reading.h"

namespace fluxo::formats {

// Whether the text has a database, or FRR's word that there is none.
bool has_frr_output(const Document& document);

// The JSON objects in what a terminal showed. Prompts and notices around them are skipped, with a
// note.
std::vector<Json> frr_objects(const Reading& reading);

}  // namespace fluxo::formats

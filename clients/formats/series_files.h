#pragma once

#include <string>

#include "clients/formats/series.h"

namespace fluxo::formats {

// A table with times, or a folder with a file for each matrix. Those go by their times if all have
// one, and else by their names. The nodes must be known.
Series read_series(const std::string& path, const ReadSettings& settings, const Tell& tell,
                   const NodeList& nodes);

}  // namespace fluxo::formats

#pragma once

#include <functional>
#include <span>
#include <string>

#include "clients/formats/document.h"

namespace fluxo::formats {

// Calls visit(line, cells) for each row that is not blank. Cells are split at whichever of comma,
// semicolon and tab the first line has most of, and trimmed unless they are quoted.
void read_rows(const Document& document,
               const std::function<void(std::size_t, std::span<const std::string>)>& visit);

}  // namespace fluxo::formats

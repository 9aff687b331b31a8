#pragma once

#include <string>
#include <vector>

#include "clients/formats/document.h"
#include "clients/formats/repetita.h"

namespace fluxo::formats {

struct Matrix {
  // As the file spells it. Empty if the file has no time column.
  std::string time;
  // Only demands, each with the id SOURCE>TARGET.
  v1::Network traffic;
};

// A table with the columns source, target, volume and, for more than one matrix, time.
bool is_series(const Document& document);

// The matrices, in the order in which their times first appear. Every node must be in `nodes`.
std::vector<Matrix> read_series(const Document& document, const NodeList& nodes);

}  // namespace fluxo::formats

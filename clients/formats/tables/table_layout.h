#pragma once

#include <cstdint>
#include <optional>

#include "clients/formats/text/document.h"

namespace fluxo::formats {

// What a table holds, and where.
struct TableLayout {
  enum class Kind : std::uint8_t {
    kNodes,
    kEdges,
    kDemands,
    // Edges or demands: it has a bandwidth, and no column that tells which.
    kEither,
    kMatrix,
    // A time, and then a column for each pair.
    kWideSeries,
    // pyNTM's, in sections.
    kModel
  };

  Kind kind = Kind::kEdges;
  char delimiter = ',';
  // The header's row, among those that are not blank.
  std::size_t header = 0;
};

// None unless a header is among the first rows.
std::optional<TableLayout> find_layout(const Document& document);

// Splits a heading such as A>B or A -> B. None if it is no pair.
std::optional<std::pair<std::string_view, std::string_view>> pair_in(std::string_view heading);

}  // namespace fluxo::formats

#pragma once

#include <cstdint>
#include <optional>

#include "clients/formats/names.h"
#include "clients/formats/tables/frame.h"
#include "clients/formats/tables/spaced.h"

namespace fluxo::formats {

// What a table holds, and where.
struct TableLayout {
  enum class Kind : std::uint8_t {
    kNodes,
    kEdges,
    kDemands,
    // Edges or demands: the other files tell which.
    kEither,
    kMatrix,
    // A time, and then a column for each pair.
    kWideSeries,
    // pyNTM's, in sections.
    kModel
  };

  Kind kind = Kind::kEdges;
  Separator separator = Separator::kComma;
  // Among the rows that are not blank. They are equal if there is no header.
  std::size_t header = 0;
  std::size_t body = 0;
  // That of the header, or else of the first row.
  std::size_t first_line = 0;
  // For kEither: above 0 if more speaks for edges, and below 0 for demands.
  int lean = 0;
  // For a matrix: the column that names its rows, and whether the header lacks a cell above that.
  std::optional<std::size_t> labels;
  bool cornerless = false;
};

// None unless the table starts among the first rows. `nodes` may be null. With them it also finds
// tables that only their nodes give away, such as a matrix with no header.
std::optional<TableLayout> find_layout(const Reading& reading, const KnownNodes* nodes);

}  // namespace fluxo::formats

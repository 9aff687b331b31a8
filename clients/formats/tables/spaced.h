#pragma once

#include <cstdint>

#include "clients/formats/tables/sheet.h"

namespace fluxo::formats {

// What stands between a table's cells.
enum class Separator : char {
  kTab = '\t',
  kSemicolon = ';',
  kComma = ',',
  kBar = '|',
  // Two spaces or more, so that a cell may have single ones.
  kGap = 'g',
  kSpace = ' ',
  // The same, but "10 Gbps" is one cell.
  kSpaceOutsideAmounts = 'a'
};

bool is_spaced(Separator separator);

// The first rows, to look for a header in.
Sheet start_of_sheet(const Document& document, Separator separator, std::size_t rows);

// All rows. Spaces cannot show an empty cell, so below the header, on `header_line`, a short row's
// cells go under the headings that they are aligned with. If they are not, the row is one cell.
// A `cornerless` header has no cell above the first column.
Sheet whole_sheet(const Document& document, Separator separator, std::size_t header_line,
                  bool cornerless);

}  // namespace fluxo::formats

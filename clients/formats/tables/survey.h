#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "clients/formats/reading.h"
#include "clients/formats/tables/frame.h"
#include "clients/formats/tables/words/heading.h"

namespace fluxo::formats {

// A column of a table, judged by its heading and its cells together.
struct Surveyed {
  std::string text;
  Heading heading;
  // Of the sample's rows, with placeholders as empty cells. They borrow the sheet.
  std::vector<std::string_view> cells;
  // A field that it may hold, but is not read as.
  std::optional<Column> resembles;

  // The field that the user has given it.
  std::optional<Column> named() const { return heading.named ? heading.column : std::nullopt; }
};

// It has applied the user's --column flags, so that no other column could be a field that they
// name.
std::vector<Surveyed> survey_of(const Reading& reading, const Sheet& sheet, const Rows& rows);

// Whether more than half of the cells that are not empty pass the test.
template <class Test>
bool mostly(const Surveyed& column, Test test) {
  std::ptrdiff_t balance = 0;
  for (const std::string_view cell : column.cells) {
    if (!cell.empty()) {
      balance += test(cell) ? 1 : -1;
    }
  }
  return balance > 0;
}

// Whether its heading names a state, such as "Active", and each cell is a tick or empty.
bool is_ticked(const Surveyed& column);

// The place that a --column flag gives, by heading or by number. None if it is not for this table.
std::optional<std::size_t> place_named(const Reading& reading, const ColumnChoice& choice,
                                       std::span<const std::string> headings);

}  // namespace fluxo::formats

#pragma once

#include <optional>
#include <span>

#include "clients/formats/tables/spaced.h"
#include "clients/formats/tables/survey.h"
#include "clients/formats/tables/words/titles.h"

namespace fluxo::formats {

// What is wider can only be a matrix or a series.
inline constexpr std::size_t kMostFieldColumns = 1000;

// The start of a document, as one separator divides it. It borrows the reading.
struct TableStart {
  const Reading& reading;
  Separator separator;
  Sheet sheet;

  bool spaced() const { return is_spaced(separator); }
  // How many of its rows could be the header.
  std::size_t header_rows() const;
  Rows with_header(std::size_t row) const;
  // Whether most rows are as wide as the header, as they are not below a title.
  bool is_even(const Rows& rows) const;
  Subject subject(const Rows& rows) const;
};

// Those to try, the likeliest first.
std::span<const Separator> separators_of(const Document& document);
TableStart start_of(const Reading& reading, Separator separator);

// From the first row that is as wide as those below it, which is a header or else a row of data.
std::optional<Rows> first_even_rows(const TableStart& start);

// Signs for and against a row being a header.
bool is_word_above_numbers(const Surveyed& column);
bool has_number_as_heading(std::span<const Surveyed> columns);
// Whether its text is among the cells of these columns, as a node's name would be.
bool recurs(const Surveyed& column, std::span<const Surveyed> columns);

}  // namespace fluxo::formats

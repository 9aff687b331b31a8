#include "clients/formats/tables/table_start.h"

#include <algorithm>

#include "clients/formats/tables/table.h"
#include "clients/formats/tables/table_kind.h"
#include "clients/formats/tables/words/cells.h"

namespace fluxo::formats {
namespace {

// How many rows below a header show what its columns hold.
constexpr std::size_t kRowsToJudge = 30;

constexpr std::array kSeparators{Separator::kTab,
                                 Separator::kSemicolon,
                                 Separator::kComma,
                                 Separator::kBar,
                                 Separator::kGap,
                                 Separator::kSpace,
                                 Separator::kSpaceOutsideAmounts};

}  // namespace

std::size_t TableStart::header_rows() const {
  return std::min(sheet.size(), kMostTitleRows + 1);
}

Rows TableStart::with_header(std::size_t row) const {
  return {0, row, row + (continues_header(sheet, row + 1) ? 2 : 1), sheet.size()};
}

bool TableStart::is_even(const Rows& rows) const {
  const std::vector<std::size_t> sample = sample_of(sheet, rows);
  const std::size_t width = sheet.width(rows.header);
  const bool may_be_short = !spaced() || separator == Separator::kGap;
  const auto fitting = std::ranges::count_if(sample, [&](std::size_t row) {
    return sheet.width(row) == width ||
           (may_be_short && sheet.width(row) > 1 && sheet.width(row) < width);
  });
  return !sample.empty() && 2 * fitting > std::ssize(sample);
}

Subject TableStart::subject(const Rows& rows) const {
  return subject_of(reading.document, title_of(reading.document, sheet, rows));
}

// A sheet of a workbook has tabs, and the commas in its cells divide nothing.
std::span<const Separator> separators_of(const Document& document) {
  return std::span(kSeparators).first(document.sheet.empty() ? kSeparators.size() : 1);
}

TableStart start_of(const Reading& reading, Separator separator) {
  return {reading, separator,
          start_of_sheet(reading.document, separator, kMostTitleRows + 1 + kRowsToJudge)};
}

std::optional<Rows> first_even_rows(const TableStart& start) {
  const Sheet& sheet = start.sheet;
  for (std::size_t row = 0; row < start.header_rows(); ++row) {
    const Rows bare{0, row, row, sheet.size()};
    if (sheet.width(row) < 2 || sheet.width(row) > kMostFieldColumns || is_rule_row(sheet, row) ||
        is_remark(sheet, row) || !start.is_even(bare)) {
      continue;
    }
    const Rows rows = start.with_header(row);
    const std::vector<Surveyed> columns = survey_of(start.reading, sheet, rows);
    const bool words = std::ranges::any_of(columns, [](const Surveyed& one) {
      const Heading heading = heading_of(one.text);
      return is_word_above_numbers(one) || heading.column;
    });
    const bool unique =
        std::ranges::none_of(columns, [&](const Surveyed& one) { return recurs(one, columns); });
    if (!has_number_as_heading(columns) && (words || unique)) {
      return rows;
    }
    // A header that does not fit its rows is no title.
    const bool headed =
        row > 0 && sheet.width(row - 1) <= kMostFieldColumns &&
        2 * sheet.width(row - 1) > sheet.width(row) + 1 &&
        ends_by_headings(survey_of(start.reading, sheet, {0, row - 1, row, row}), nullptr);
    return headed ? Rows{0, row - 1, row, sheet.size()} : bare;
  }
  return std::nullopt;
}

bool is_word_above_numbers(const Surveyed& column) {
  return !column.text.empty() && !is_number(column.text) && mostly(column, is_number);
}

bool recurs(const Surveyed& column, std::span<const Surveyed> columns) {
  return !column.text.empty() && std::ranges::any_of(columns, [&](const Surveyed& other) {
    return std::ranges::count(other.cells, column.text) > 0;
  });
}

bool has_number_as_heading(std::span<const Surveyed> columns) {
  return std::ranges::any_of(columns, [](const Surveyed& one) { return is_number(one.text); });
}

}  // namespace fluxo::formats

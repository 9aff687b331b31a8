#include "clients/formats/tables/table_layout.h"

#include <algorithm>
#include <set>

#include "clients/formats/tables/matrix_layout.h"
#include "clients/formats/tables/table_kind.h"
#include "clients/formats/tables/table_start.h"
#include "clients/formats/tables/words/cells.h"

namespace fluxo::formats {
namespace {

using LayoutKind = TableLayout::Kind;

TableLayout placed(LayoutKind kind, const Rows& rows) {
  return {.kind = kind, .header = rows.header, .body = rows.body};
}

TableLayout with_ends(const TableStart& start, const Rows& rows, std::span<const Surveyed> columns,
                      const Ends& ends) {
  TableLayout layout = placed(LayoutKind::kEither, rows);
  weigh_kind(columns, ends, start.subject(rows), layout);
  return layout;
}

// "L1,A,B,40" has the headings of two ends, and is a row of data.
bool is_header(const Reading& reading, std::span<const Surveyed> columns, const Ends& ends) {
  const std::array both{columns[ends.first], columns[ends.second]};
  const bool numbers = has_number_as_heading(columns);
  bool explained = false;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    const Surveyed& one = columns[place];
    const bool field = place != ends.first && place != ends.second && !is_number(one.text) &&
                       heading_of(one.text).column;
    explained = explained || (field && (!numbers || one.text.size() > 2)) ||
                (!numbers && is_word_above_numbers(one));
  }
  const auto is_end_word = [&](const Surveyed& end) {
    const Heading heading = heading_of(end.text);
    const bool typed = !is_number(end.text) &&
                       std::ranges::any_of(reading.settings.columns, [&](const auto& choice) {
                         return lowercase(choice.heading.value_or("")) == lowercase(end.text);
                       });
    return typed ||
           ((heading.side != Side::kNone || heading.topic == Topic::kNode) && !recurs(end, both) &&
            (end.text.size() > 1 || !numbers) && (explained || heading.family < kVaguestFamily));
  };
  const bool worded = std::ranges::all_of(both, is_end_word);
  // Years may head columns, but then the other headings are plain.
  return numbers ? worded && (explained || ends.direction != Direction::kTwoWay)
                 : explained || worded;
}

std::optional<TableLayout> by_headings(const TableStart& start, std::size_t row, bool uneven) {
  const Sheet& sheet = start.sheet;
  if (sheet.cell(row, 0) == "INTERFACES_TABLE" || sheet.cell(row, 0) == "NODES_TABLE") {
    const bool divided = row + 1 < sheet.size() && sheet.width(row + 1) > 1;
    return divided ? std::optional(placed(LayoutKind::kModel, {0, row, row + 1})) : std::nullopt;
  }
  const std::optional<Column> first = heading_of(sheet.cell(row, 0)).column;
  if ((first == Column::kTime || first == Column::kDate) && pair_in(sheet.cell(row, 1))) {
    return placed(LayoutKind::kWideSeries, {0, row, row + 1});
  }
  if (std::optional<TableLayout> matrix = labelled_matrix(sheet, row)) {
    return matrix;
  }
  const Rows rows = start.with_header(row);
  if (sheet.width(row) < 2 || sheet.width(row) > kMostFieldColumns ||
      is_row_of_numbers(sheet, row) || (!uneven && !start.is_even(rows))) {
    return std::nullopt;
  }
  const std::vector<Surveyed> columns = survey_of(start.reading, sheet, rows);
  if (const std::optional<Ends> ends = ends_by_headings(columns, nullptr)) {
    return is_header(start.reading, columns, *ends)
               ? std::optional(with_ends(start, rows, columns, *ends))
               : std::nullopt;
  }
  return lists_nodes(columns, Subject::kNone) ? std::optional(placed(LayoutKind::kNodes, rows))
                                              : std::nullopt;
}

std::optional<TableLayout> by_cells(const TableStart& start, const KnownNodes* nodes) {
  const Sheet& sheet = start.sheet;
  for (std::size_t row = 0; nodes != nullptr && row < start.header_rows(); ++row) {
    if (std::optional<TableLayout> matrix = matrix_of_nodes(sheet, row, *nodes)) {
      return matrix;
    }
    // A title has neither numbers nor a list of nodes, which may be the matrix's own.
    if (sheet.width(row) > 1 &&
        (is_row_of_numbers(sheet, row, 1) || nodes->contains(sheet.cell(row, 1)))) {
      break;
    }
  }
  const std::optional<Rows> rows = first_even_rows(start);
  if (!rows) {
    return std::nullopt;
  }
  const std::vector<Surveyed> columns = survey_of(start.reading, sheet, *rows);
  const bool named = std::ranges::count(columns, Column::kSource, &Surveyed::named) > 0;
  std::optional<Ends> ends =
      named ? ends_by_headings(columns, nodes) : ends_by_cells(columns, nodes);
  // Two columns that share words are no network, unless something in it is a rate.
  const bool rated = std::ranges::any_of(columns, [](const Surveyed& one) {
    return one.heading.could_be(Column::kCapacity) || one.heading.could_be(Column::kVolume);
  });
  if (ends && (named || rated || nodes != nullptr)) {
    return with_ends(start, *rows, columns, *ends);
  }
  return !ends && !rated && rows->header < rows->body && lists_nodes(columns, start.subject(*rows))
             ? std::optional(placed(LayoutKind::kNodes, *rows))
             : std::nullopt;
}

// A list of names alone, under a heading such as "Router".
std::optional<TableLayout> one_column_of_nodes(const TableStart& start) {
  const Sheet& sheet = start.sheet;
  std::optional<TableLayout> layout;
  for (std::size_t row = 0; row < sheet.size(); ++row) {
    if (sheet.width(row) > 1 || text_of_row(sheet, row).find_first_of(",;|") != std::string::npos) {
      return std::nullopt;
    }
    const Heading heading = heading_of(sheet.cell(row, 0));
    if (row < 2 && heading.topic == Topic::kNode && heading.side == Side::kNone &&
        heading.family <= kSiteFamily &&
        sheet.cell(row, 0).find_first_of("0123456789") == std::string_view::npos &&
        start.subject({0, row, row + 1, sheet.size()}) == Subject::kNodes) {
      layout = placed(LayoutKind::kNodes, {0, row, row + 1});
    }
  }
  return layout;
}

TableLayout found_in(const TableStart& start, TableLayout layout) {
  layout.separator = start.separator;
  layout.first_line = start.sheet.line(layout.header);
  return layout;
}

// A header with the plain names of two ends and a rate, or of a node and its place, needs no
// judging.
std::optional<TableLayout> plain_header(const TableStart& start, std::size_t row) {
  std::set<Side> sides;
  std::set<Column> fields;
  for (std::size_t place = 0; place < std::min(start.sheet.width(row), kMostFieldColumns);
       ++place) {
    if (const Heading heading = heading_of(start.sheet.cell(row, place)); heading.rank) {
      sides.insert(heading.side);
      fields.insert(heading.column.value_or(Column::kSource));
    }
  }
  const bool ends = (sides.contains(Side::kFrom) && sides.contains(Side::kTo)) ||
                    (sides.contains(Side::kA) && sides.contains(Side::kB));
  const bool rate = fields.contains(Column::kCapacity) || fields.contains(Column::kVolume);
  const bool place = fields.contains(Column::kId) && fields.contains(Column::kLatitude) &&
                     fields.contains(Column::kLongitude);
  if (ends ? !rate : !place || rate) {
    return std::nullopt;
  }
  const Rows rows = start.with_header(row);
  const std::vector<Surveyed> columns = survey_of(start.reading, start.sheet, rows);
  if (!ends) {
    return placed(LayoutKind::kNodes, rows);
  }
  const std::optional<Ends> found = ends_by_headings(columns, nullptr);
  return found ? std::optional(with_ends(start, rows, columns, *found)) : std::nullopt;
}

// None below a row of data, which shows that the table has begun under another header.
std::optional<TableLayout> first_plain_header(const TableStart& start) {
  const Sheet& sheet = start.sheet;
  for (std::size_t row = 0; row < start.header_rows(); ++row) {
    if (sheet.width(row) > kMostFieldColumns || sheet.cell(row, 0).ends_with("_TABLE")) {
      break;
    }
    if (const std::optional<TableLayout> layout = plain_header(start, row)) {
      return found_in(start, *layout);
    }
    for (std::size_t place = 0; sheet.width(row) > 2 && place < sheet.width(row); ++place) {
      if (is_number(sheet.cell(row, place))) {
        return std::nullopt;
      }
    }
  }
  return std::nullopt;
}

std::optional<TableLayout> first_header(const TableStart& start, bool uneven) {
  for (std::size_t row = 0; row < start.header_rows(); ++row) {
    if (const std::optional<TableLayout> layout = by_headings(start, row, uneven)) {
      return found_in(start, *layout);
    }
    // A title is no long row of numbers.
    if (start.sheet.width(row) > 3 && is_row_of_numbers(start.sheet, row, 1)) {
      break;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<TableLayout> find_layout(const Reading& reading, const KnownNodes* nodes) {
  std::vector<TableStart> starts;
  for (const Separator separator : separators_of(reading.document)) {
    const TableStart& start = starts.emplace_back(start_of(reading, separator));
    std::optional<TableLayout> layout = start.spaced() ? std::nullopt : first_plain_header(start);
    layout = layout ? layout : first_header(start, false);
    if (layout) {
      return layout;
    }
  }
  // Rows that do not fit their header then get an error of their own.
  for (const TableStart& start : starts) {
    if (const auto layout = start.spaced() ? std::nullopt : first_header(start, true)) {
      return layout;
    }
  }
  for (const TableStart& start : starts) {
    if (const std::optional<TableLayout> layout = by_cells(start, nodes)) {
      return found_in(start, *layout);
    }
  }
  const std::optional<TableLayout> names = one_column_of_nodes(starts.front());
  return names ? std::optional(found_in(starts.front(), *names)) : std::nullopt;
}

}  // namespace fluxo::formats

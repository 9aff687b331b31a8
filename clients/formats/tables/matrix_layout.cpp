#include "clients/formats/tables/matrix_layout.h"

#include "clients/formats/tables/words/cells.h"

namespace fluxo::formats {
namespace {

// Empty columns, or numbers and regions, may stand to the left of the names.
constexpr std::size_t kMostColumnsBeforeLabels = 4;

bool is_entry(std::string_view cell) {
  cell = trimmed(cell);
  return cell.empty() || is_no_number(cell) || is_number(cell);
}

std::size_t row_after(const Sheet& sheet, std::size_t row) {
  return row + 1 < sheet.size() && is_rule_row(sheet, row + 1) ? row + 2 : row + 1;
}

TableLayout matrix_at(std::size_t header, std::size_t body, std::optional<std::size_t> labels) {
  return {.kind = TableLayout::Kind::kMatrix, .header = header, .body = body, .labels = labels};
}

// Whether the row's label is one of the header's cells from `first` on, and an entry follows it.
bool is_labelled_row(const Sheet& sheet, std::size_t header, std::size_t row, std::size_t labels,
                     std::size_t first) {
  if (row >= sheet.size() || !is_entry(sheet.cell(row, labels + 1))) {
    return false;
  }
  const std::string label = lowercase(trimmed(sheet.cell(row, labels)));
  if (label.empty() || is_placeholder(label)) {
    return false;
  }
  for (std::size_t place = first; place < sheet.width(header); ++place) {
    if (lowercase(trimmed(sheet.cell(header, place))) == label) {
      return is_entry(sheet.cell(row, place + labels + 1 - first));
    }
  }
  return false;
}

// Whether the header starts with a node, as it does where spaces cannot show the empty corner.
bool lacks_corner(const Sheet& sheet, std::size_t header, std::size_t body) {
  bool first_is_label = false;
  bool wider = false;
  std::size_t labelled = 0;
  for (std::size_t row = body; row < sheet.size(); ++row) {
    const bool matches = is_labelled_row(sheet, header, row, 0, 0);
    labelled += matches ? 1U : 0U;
    first_is_label = first_is_label || (matches && sheet.cell(row, 0) == sheet.cell(header, 0));
    wider = wider || (matches && sheet.width(row) == sheet.width(header) + 1);
  }
  return first_is_label && labelled > 1 && is_labelled_row(sheet, header, body, 0, 0) &&
         (wider || !is_entry(sheet.cell(header, 1)));
}

// As a sheet that runs from right to left is saved.
bool has_labels_at_right(const Sheet& sheet, std::size_t header, std::size_t body) {
  const std::size_t last = sheet.width(body) - 1;
  const std::string_view label = sheet.cell(body, last);
  bool listed = false;
  for (std::size_t place = 0; place < last; ++place) {
    if (!is_entry(sheet.cell(body, place)) || is_entry(sheet.cell(header, place))) {
      return false;
    }
    listed = listed || sheet.cell(header, place) == label;
  }
  return listed && last > 1 && sheet.width(header) <= last + 1;
}

bool mostly_nodes(const Sheet& sheet, std::size_t row, std::size_t first, const KnownNodes& nodes) {
  std::size_t known = 0;
  for (std::size_t place = first; place < sheet.width(row); ++place) {
    known += nodes.contains(trimmed(sheet.cell(row, place))) ? 1U : 0U;
  }
  return known > 0 && first + 2 * known >= sheet.width(row);
}

// The sheet may be only the start of the file, which then ends in some later row.
bool has_rows(const Sheet& sheet, std::size_t first, std::size_t count) {
  std::size_t rows = 0;
  for (std::size_t row = first; row < sheet.size(); ++row) {
    rows += is_remark(sheet, row) ? 0U : 1U;
  }
  return rows == count || (rows < count && sheet.is_start());
}

}  // namespace

bool is_row_of_numbers(const Sheet& sheet, std::size_t row, std::size_t first) {
  bool any = false;
  for (std::size_t place = first; place < sheet.width(row); ++place) {
    if (!is_entry(sheet.cell(row, place))) {
      return false;
    }
    any = any || is_number(trimmed(sheet.cell(row, place)));
  }
  return any;
}

std::optional<TableLayout> labelled_matrix(const Sheet& sheet, std::size_t row) {
  const std::size_t body = row_after(sheet, row);
  const std::size_t width = sheet.width(row);
  if (body >= sheet.size() || width < 2) {
    return std::nullopt;
  }
  if (lacks_corner(sheet, row, body)) {
    TableLayout layout = matrix_at(row, body, 0);
    layout.cornerless = true;
    return layout;
  }
  if (has_labels_at_right(sheet, row, body)) {
    return matrix_at(row, body, sheet.width(body) - 1);
  }
  for (std::size_t labels = 0; labels + 2 < width && labels <= kMostColumnsBeforeLabels; ++labels) {
    // A row of data is no header.
    if (is_number(trimmed(sheet.cell(row, labels))) || sheet.width(body) > width) {
      break;
    }
    // The second row will do too, so that a mistyped node in the first gets an error of its own.
    if (is_labelled_row(sheet, row, body, labels, labels + 1) ||
        (is_labelled_row(sheet, row, body + 1, labels, labels + 1) &&
         is_row_of_numbers(sheet, body, labels + 1) &&
         !is_labelled_row(sheet, body, body + 1, labels, labels + 1))) {
      return matrix_at(row, body, labels);
    }
    // Beyond a column of names, a cell that matches the header does so by chance.
    if (!sheet.cell(row, labels).empty() && !is_entry(sheet.cell(body, labels)) &&
        !is_entry(sheet.cell(row, labels + 1)) && is_entry(sheet.cell(body, labels + 1))) {
      break;
    }
  }
  return std::nullopt;
}

std::optional<TableLayout> matrix_of_nodes(const Sheet& sheet, std::size_t row,
                                           const KnownNodes& nodes) {
  const std::size_t width = sheet.width(row);
  const std::size_t body = row_after(sheet, row);
  const std::size_t size = nodes.size();
  if (width < 2) {
    return std::nullopt;
  }
  if (is_row_of_numbers(sheet, row) &&
      ((width == size && has_rows(sheet, row, size)) || width == size * size)) {
    return matrix_at(row, row, std::nullopt);
  }
  if (body >= sheet.size() || sheet.width(body) > width) {
    return std::nullopt;
  }
  if (mostly_nodes(sheet, row, 0, nodes) && nodes.contains(trimmed(sheet.cell(row, 0))) &&
      is_row_of_numbers(sheet, body) && has_rows(sheet, body, width)) {
    return matrix_at(row, body, std::nullopt);
  }
  if (!nodes.contains(trimmed(sheet.cell(body, 0))) || !is_row_of_numbers(sheet, body, 1)) {
    return std::nullopt;
  }
  if (nodes.contains(trimmed(sheet.cell(row, 0))) && is_row_of_numbers(sheet, row, 1)) {
    const bool square = has_rows(sheet, row, width - 1) && !is_number(sheet.cell(row, 0));
    return square ? std::optional(matrix_at(row, row, 0)) : std::nullopt;
  }
  return mostly_nodes(sheet, row, 1, nodes) ? std::optional(matrix_at(row, body, 0)) : std::nullopt;
}

std::optional<std::pair<std::string_view, std::string_view>> pair_in(std::string_view heading) {
  for (const std::string_view arrow : {"->", ">", "\u2192"}) {
    if (const std::size_t at = heading.find(arrow); at != std::string_view::npos) {
      return std::pair(trimmed(heading.substr(0, at)), trimmed(heading.substr(at + arrow.size())));
    }
  }
  return std::nullopt;
}

}  // namespace fluxo::formats

#include "clients/formats/tables/matrix.h"

#include <algorithm>
#include <numeric>
#include <unordered_set>

#include "clients/formats/series_builder.h"
#include "clients/formats/tables/matrix_layout.h"
#include "clients/formats/tables/table.h"
#include "clients/formats/tables/table_kind.h"
#include "clients/formats/tables/words/cells.h"
#include "solver/model/limits.h"

namespace fluxo::formats {
namespace {

std::optional<double> volume_at(const Table::Row& row, std::size_t place,
                                const std::optional<Unit>& unit) {
  const std::optional<double> volume = row.number(Column::kVolume, {place, unit});
  return volume ? std::optional(checked_quantity(row.table().label(place), *volume)) : std::nullopt;
}

// As listed, unless they are numbered from 0 or from 1.
std::vector<std::string> nodes_in_order(const Reading& reading, const NodeList& nodes) {
  constexpr std::size_t kShownNodes = 6;
  const KnownNodes known(nodes);
  std::vector<std::string> numbered;
  std::vector<std::string> listed;
  const std::size_t first = known.contains("0") ? 0 : 1;
  for (const v1::Node& node : nodes) {
    numbered.push_back(std::to_string(first + listed.size()));
    listed.push_back(node.id());
  }
  if (std::ranges::all_of(numbered, [&](const std::string& name) {
        return known.contains(name) && !known.is_alias(name);
      })) {
    reading.note("it names no nodes, so its rows and columns go by the nodes' numbers");
    return numbered;
  }
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min(listed.size(), kShownNodes); ++i) {
    shown.push_back(quote(listed[i]));
  }
  reading.warn(fmt::format(
      "it names no nodes, so its rows and columns are taken in the topology's order: {}{}; for "
      "another order, add a header, or give a table of nodes first",
      fmt::join(shown, ", "), listed.size() > kShownNodes ? " and so on" : ""));
  return listed;
}

// The names above the columns, wherever the matrix has them.
std::vector<std::string> matrix_headings(const Reading& reading, const Sheet& sheet,
                                         const TableLayout& layout, const NodeList& nodes) {
  std::vector<std::string> headings(
      layout.cornerless || (layout.labels && layout.header == layout.body) ? 1 : 0);
  if (layout.header < layout.body) {
    for (std::size_t place = 0; place < sheet.width(layout.header); ++place) {
      headings.emplace_back(trimmed(sheet.cell(layout.header, place)));
    }
    headings.resize(std::max(headings.size(), layout.labels.value_or(0) + 1));
  } else if (layout.labels) {
    for (std::size_t row = layout.body; row < sheet.size(); ++row) {
      if (!is_remark(sheet, row)) {
        headings.emplace_back(trimmed(sheet.cell(row, 0)));
      }
    }
  } else {
    headings = nodes_in_order(reading, nodes);
  }
  return headings;
}

// Without those of totals and of remarks.
std::vector<std::size_t> columns_of_volumes(const Table& table, std::optional<std::size_t> labels,
                                            const KnownNodes& nodes) {
  const std::vector<std::size_t> sample = sample_of(table.sheet(), table.rows());
  std::vector<std::size_t> places;
  std::vector<std::string> skipped;
  const bool at_right = labels && *labels + 1 == table.width();
  for (std::size_t place = labels && !at_right ? *labels + 1 : 0;
       place < table.width() - (at_right ? 1 : 0); ++place) {
    const std::string& heading = table.heading(place);
    const auto has_number = [&](std::size_t row) {
      return is_number(trimmed(table.sheet().cell(row, place)));
    };
    if (nodes.contains(heading) ||
        (!is_total(heading) && std::ranges::any_of(sample, has_number)) ||
        (!is_total(heading) && sample.size() + table.rows().body < table.rows().end / 2)) {
      places.push_back(place);
    } else if (!heading.empty()) {
      skipped.push_back(quote(heading));
    }
  }
  if (!skipped.empty()) {
    table.reading().note(
        fmt::format("columns skipped as totals or remarks: {}", fmt::join(skipped, ", ")));
  }
  return places;
}

// With what stands to the left of the rows' names, such as "From", which can only be about the
// rows.
std::string corner_of(const Table& table, std::size_t labels) {
  std::string corner = table.heading(labels);
  for (std::size_t place = 0; place < labels && labels + 1 < table.width(); ++place) {
    const std::string_view beside = table.sheet().cell(table.rows().body, place);
    if (const Side side = heading_of(beside).side; side == Side::kFrom || side == Side::kTo) {
      return fmt::format("{} rows", beside);
    }
  }
  return corner;
}

// The row above the header, without its first cell, where a title would start.
std::string words_over_columns(const Table& table) {
  std::string words;
  const std::size_t header = table.rows().header;
  for (std::size_t place = 1; header > 0 && place < table.sheet().width(header - 1); ++place) {
    words.append(table.sheet().cell(header - 1, place)).append(" ");
  }
  return words;
}

MatrixRows rows_of(const Table& table, const std::string& corner) {
  const Reading& reading = table.reading();
  if (subject_of(reading.document, table.title()) == Subject::kOtherMeasure ||
      subject_of({&corner, 1}) == Subject::kOtherMeasure) {
    reading.warn(
        "the matrix is read as traffic, though its title or its name speaks of another measure");
  }
  try {
    const MatrixRows rows = reading.settings.matrix_rows
                                ? *reading.settings.matrix_rows
                                : rows_of_matrix(corner, words_over_columns(table), table.title());
    reading.note(rows == MatrixRows::kSources
                     ? "it is a matrix, with a row for each source and a column for each target"
                     : "it is a matrix, with a row for each target and a column for each source");
    return rows;
  } catch (const InputError& error) {
    throw error.at(reading.document.name);
  }
}

std::optional<Unit> unit_in_corner(const Reading& reading, const std::string& corner) {
  try {
    return reading.given_unit(Column::kVolume) ? std::nullopt
                                               : unit_in({&corner, 1}, Column::kVolume);
  } catch (const InputError& error) {
    throw error.at(reading.document.name);
  }
}

// People fill half of a matrix when they mean the same both ways.
void warn_if_half(const Reading& reading, const v1::Network& traffic, std::size_t size) {
  absl::flat_hash_set<std::pair<std::string_view, std::string_view>> pairs;
  for (const v1::Demand& demand : traffic.demands()) {
    if (demand.volume() > 0 && pairs.emplace(demand.source(), demand.target()).second &&
        pairs.contains({demand.target(), demand.source()})) {
      return;
    }
  }
  if (size > 2 && 2 * pairs.size() == size * (size - 1)) {
    reading.warn(
        "only half of the matrix is filled, so each demand goes one way and none comes back; if "
        "traffic goes both ways, fill in the other half");
  }
}

void check_square(const Reading& reading, bool has_labels, std::size_t rows, std::size_t columns) {
  if (rows == columns) {
    return;
  }
  const std::string cut =
      fmt::format("the matrix has {} rows and {} columns; is it cut off?", rows, columns);
  if (!has_labels) {
    throw reading.error(cut);
  }
  reading.warn(cut);
}

// The nodes of a cell's row and of its column.
struct Crossing {
  std::string_view row;
  std::string_view column;
};

// An empty cell is no demand, nor is a zero on the diagonal.
void add_cell(SeriesBuilder& series, const std::string& time, Crossing at, bool transposed,
              std::optional<double> volume) {
  if (volume && (*volume > 0 || at.row != at.column)) {
    series.add(time, "", transposed ? at.column : at.row, transposed ? at.row : at.column, *volume);
  }
}

// Each line has a whole matrix, row after row.
Series read_flat_matrices(const Reading& reading, const Sheet& sheet, const Rows& rows,
                          const NodeList& nodes) {
  const std::vector<std::string> names = nodes_in_order(reading, nodes);
  Table table(reading, sheet, rows, std::vector<std::string>(names.size() * names.size()));
  const bool transposed = rows_of(table, "") == MatrixRows::kTargets;
  std::vector<std::size_t> places(table.width());
  std::iota(places.begin(), places.end(), 0);
  table.bind(Column::kVolume, {});
  table.settle_mark(places);
  SeriesBuilder series;
  std::size_t step = 0;
  table.for_each([&](const Table::Row& row) {
    const std::string time = rows.end - rows.body > 1 ? std::to_string(++step) : "";
    for (const std::size_t place : places) {
      const std::string& one = names[place / names.size()];
      const std::string& other = names[place % names.size()];
      row.name(place);
      add_cell(series, time, {one, other}, transposed, volume_at(row, place, std::nullopt));
    }
  });
  return std::move(series).finish(reading);
}

bool has_targets_in_rows(const Table& table, const TableLayout& layout) {
  return rows_of(table, layout.labels ? corner_of(table, *layout.labels) : "") ==
         MatrixRows::kTargets;
}

}  // namespace

Series read_matrix(const Reading& reading, const Sheet& sheet, const TableLayout& layout,
                   const NodeList& nodes) {
  const Rows rows{0, layout.header, layout.body, sheet.size()};
  const KnownNodes known(nodes);
  if (!layout.labels && rows.header == rows.body && sheet.width(rows.body) > known.size()) {
    return read_flat_matrices(reading, sheet, rows, nodes);
  }
  Table table(reading, sheet, rows, matrix_headings(reading, sheet, layout, nodes));
  const std::string corner = layout.labels ? table.heading(*layout.labels) : "";
  const bool transposed = has_targets_in_rows(table, layout);
  const std::vector<std::size_t> places = columns_of_volumes(table, layout.labels, known);
  const std::optional<Unit> unit = unit_in_corner(reading, corner);
  table.bind(Column::kVolume, {});
  table.settle_mark(places);
  SeriesBuilder builder;
  std::vector<std::string_view> above(table.width());
  std::size_t count = 0;
  table.for_each([&](const Table::Row& row) {
    if (layout.labels && !known.contains(row.cell(*layout.labels)) &&
        is_total(row.cell(*layout.labels))) {
      table.count(row.index(), Severity::kNote, "skipped as totals");
      return;
    }
    if (!layout.labels && count == table.width()) {
      throw InputError(fmt::format("the matrix has more rows than its {} columns", count));
    }
    const std::string_view beside =
        layout.labels ? known(table.label(*layout.labels), row.name(*layout.labels))
                      : known.in_heading("the header", table.heading(count));
    for (const std::size_t place : places) {
      const std::optional<double> volume = volume_at(row, place, unit);
      if (volume && above[place].empty()) {
        above[place] = known.in_heading(fmt::format("column {}", place + 1), table.heading(place));
      }
      add_cell(builder, "", {beside, above[place]}, transposed, volume);
    }
    ++count;
  });
  check_square(reading, layout.labels.has_value(), count, places.size());
  Series series = std::move(builder).finish(reading);
  warn_if_half(reading, series.front().traffic, count);
  return series;
}

Series read_wide_series(const Reading& reading, const Sheet& sheet, const TableLayout& layout,
                        const KnownNodes& nodes) {
  const Rows rows{0, layout.header, layout.body, sheet.size()};
  Table table(reading, sheet, rows, headings_in(sheet, rows));
  std::vector<std::size_t> places;
  for (std::size_t place = 1; place < table.width(); ++place) {
    if (pair_in(table.heading(place)) || !is_total(table.heading(place))) {
      places.push_back(place);
    } else {
      reading.note(fmt::format("{} is skipped as a total", quote(table.heading(place))));
    }
  }
  table.bind(Column::kVolume, {});
  table.settle_mark(places);
  SeriesBuilder series;
  std::unordered_set<std::string_view> times;
  table.for_each([&](const Table::Row& row) {
    if (is_total(row.name(0))) {
      table.count(row.index(), Severity::kNote, "skipped as totals");
      return;
    }
    if (!times.insert(row.name(0)).second) {
      throw InputError(fmt::format("{}: {} is listed twice", table.label(0), quote(row.name(0))));
    }
    bool any = false;
    for (const std::size_t place : places) {
      const auto ends = pair_in(table.heading(place));
      if (!ends) {
        throw InputError(fmt::format("{} is no pair such as A>B", table.label(place)));
      }
      if (const std::optional<double> volume = volume_at(row, place, std::nullopt)) {
        series.add(row.name(0), "", nodes.in_heading(table.label(place), ends->first),
                   nodes.in_heading(table.label(place), ends->second), *volume);
        any = true;
      }
    }
    if (!any) {
      throw InputError("the row has no volumes");
    }
  });
  return std::move(series).finish(reading);
}

}  // namespace fluxo::formats

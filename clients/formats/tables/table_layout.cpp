#include "clients/formats/tables/table_layout.h"

#include <algorithm>
#include <bitset>

#include "clients/formats/tables/columns.h"
#include "clients/formats/tables/sheet.h"

namespace fluxo::formats {
namespace {

using LayoutKind = TableLayout::Kind;

// How far down a header is looked for.
constexpr std::size_t kMostTitleRows = 30;

// Whether a row's first cell is one of the nodes that the header lists.
bool starts_with_heading(const Sheet& sheet, std::size_t header, std::size_t row) {
  if (row >= sheet.size() || sheet.width(header) < 3 || sheet.width(row) > sheet.width(header)) {
    return false;
  }
  const std::string first = lowercase(trimmed(sheet.cell(row, 0)));
  for (std::size_t place = 1; place < sheet.width(header) && !first.empty(); ++place) {
    if (lowercase(trimmed(sheet.cell(header, place))) == first) {
      return true;
    }
  }
  return false;
}

// The second row will do too, so that a mistyped node in the first gets an error of its own.
bool is_matrix(const Sheet& sheet, std::size_t row) {
  return starts_with_heading(sheet, row, row + 1) ||
         (starts_with_heading(sheet, row, row + 2) &&
          !starts_with_heading(sheet, row + 1, row + 2) && !listed_heading(sheet.cell(row + 1, 1)));
}

std::optional<LayoutKind> kind_by_headings(const Sheet& sheet, std::size_t row) {
  if (sheet.cell(row, 0) == "INTERFACES_TABLE") {
    return LayoutKind::kModel;
  }
  std::bitset<kListedColumns> columns;
  std::size_t known = 0;
  for (std::size_t place = 0; place < sheet.width(row); ++place) {
    if (const std::optional<ListedHeading> heading = listed_heading(sheet.cell(row, place))) {
      columns.set(static_cast<std::size_t>(heading->column));
      ++known;
    }
  }
  const auto has = [&](auto... any) {
    return (columns.test(static_cast<std::size_t>(any)) || ...);
  };
  if (known == 1 && has(ListedColumn::kTime, ListedColumn::kDate) && pair_in(sheet.cell(row, 1))) {
    return LayoutKind::kWideSeries;
  }
  const bool one_way = has(ListedColumn::kSource) && has(ListedColumn::kTarget);
  // A matrix's nodes may well be called A and B.
  if (!one_way && (!has(ListedColumn::kEndA) || !has(ListedColumn::kEndB) ||
                   (is_matrix(sheet, row) && !has(ListedColumn::kCapacity, ListedColumn::kBandwidth,
                                                  ListedColumn::kCost, ListedColumn::kVolume)))) {
    return has(ListedColumn::kId) && has(ListedColumn::kLatitude) && has(ListedColumn::kLongitude)
               ? std::optional(LayoutKind::kNodes)
               : std::nullopt;
  }
  if (has(ListedColumn::kCapacity) || !has(ListedColumn::kVolume, ListedColumn::kBandwidth)) {
    return LayoutKind::kEdges;
  }
  if (has(ListedColumn::kVolume)) {
    return has(ListedColumn::kBandwidth) && has(ListedColumn::kCost, ListedColumn::kLink)
               ? LayoutKind::kEdges
               : LayoutKind::kDemands;
  }
  if (!one_way || has(ListedColumn::kCost, ListedColumn::kLink, ListedColumn::kRiskGroups,
                      ListedColumn::kTags)) {
    return LayoutKind::kEdges;
  }
  return has(ListedColumn::kTime, ListedColumn::kDate, ListedColumn::kPriority,
             ListedColumn::kMaxDelay, ListedColumn::kMaxHops)
             ? LayoutKind::kDemands
             : LayoutKind::kEither;
}

}  // namespace

std::optional<std::pair<std::string_view, std::string_view>> pair_in(std::string_view heading) {
  for (const std::string_view arrow : {"->", ">"}) {
    if (const std::size_t at = heading.find(arrow); at != std::string_view::npos) {
      return std::pair(trimmed(heading.substr(0, at)), trimmed(heading.substr(at + arrow.size())));
    }
  }
  return std::nullopt;
}

std::optional<TableLayout> find_layout(const Document& document) {
  std::optional<TableLayout> matrix;
  for (const char delimiter : {'\t', ';', ',', '|'}) {
    const Sheet start(document, delimiter, kMostTitleRows + 1);
    for (std::size_t row = 0; row < start.size(); ++row) {
      if (const std::optional<LayoutKind> kind = kind_by_headings(start, row)) {
        return TableLayout{*kind, delimiter, row};
      }
      if (is_matrix(start, row)) {
        matrix = matrix.value_or(TableLayout{LayoutKind::kMatrix, delimiter, row});
        break;
      }
    }
  }
  return matrix;
}

}  // namespace fluxo::formats

#include "clients/formats/tables/workbook/workbook_grid.h"

#include <algorithm>
#include <charconv>

#include "clients/formats/text/numbers.h"

namespace fluxo::formats {
namespace {

// The cell XFD1048576.
constexpr std::size_t kLastRow = std::size_t{1} << 20U;
constexpr std::size_t kLastColumn = std::size_t{1} << 14U;
// As for any table.
constexpr std::size_t kMostGridCells = 100'000'000;
constexpr std::size_t kTextBlock = std::size_t{1} << 16U;

bool has_digit(std::string_view text) {
  return text.find_first_of("0123456789") != std::string_view::npos;
}

// Lines that each have a number are items of a list. A space would make 10 200 one number.
std::string on_one_line(std::string_view text) {
  std::string joined;
  bool numbered = false;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
    if (const std::string_view line = trimmed(text.substr(0, end)); !line.empty()) {
      joined += numbered && has_digit(line) ? ";" : "";
      joined.append(joined.empty() ? "" : " ").append(line);
      numbered = has_digit(line);
    }
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return joined;
}

void append_cell(std::string& table, std::string_view text) {
  if (text.find_first_of("\"\t\r\n,;|") == std::string_view::npos) {
    table += text;
    return;
  }
  table += '"';
  for (const char c : on_one_line(text)) {
    table.append(c == '"' ? 2 : 1, c);
  }
  table += '"';
}

}  // namespace

CellPlace CellPlace::named(std::string_view name) {
  std::size_t column = 0;
  std::string_view rest = name;
  for (; !rest.empty() && rest[0] >= 'A' && rest[0] <= 'Z' && column <= kLastColumn;
       rest.remove_prefix(1)) {
    column = 26 * column + static_cast<std::size_t>(rest[0] - 'A') + 1;
  }
  std::size_t row = 0;
  if (std::from_chars(rest.begin(), rest.end(), row).ptr != rest.end()) {
    throw InputError(fmt::format("{} is no cell; save the workbook again", quote(name)));
  }
  return at(row, column);
}

CellPlace CellPlace::at(std::size_t row, std::size_t column) {
  if (row < 1 || row > kLastRow || column < 1 || column > kLastColumn) {
    throw InputError("a cell lies outside A1:XFD1048576; save the workbook again");
  }
  return {static_cast<std::uint32_t>(row), static_cast<std::uint32_t>(column)};
}

std::string CellPlace::name() const {
  std::string letters;
  for (std::uint32_t rest = column; rest > 0; rest = (rest - 1) / 26) {
    letters.insert(letters.begin(), static_cast<char>('A' + (rest - 1) % 26));
  }
  return letters + std::to_string(row);
}

void CellGrid::spend(std::size_t bytes) {
  if (bytes > *room_) {
    throw InputError(
        "its cells hold more text than a workbook of this size may; save the sheets as CSV");
  }
  *room_ -= bytes;
}

void CellGrid::add_shared(CellPlace place, std::string_view text) {
  corner_ = {std::max(corner_.row, place.row), std::max(corner_.column, place.column)};
  if (std::size_t{corner_.row} * corner_.column > kMostGridCells) {
    throw InputError(fmt::format(
        "with {} the sheet spans more than 100 million cells; delete what lies outside the table",
        place.name()));
  }
  spend(sizeof(Cell) + text.size());
  cells_.push_back({place, text});
}

void CellGrid::add(CellPlace place, std::string_view text) {
  if (blocks_.empty() || blocks_.back().capacity() - blocks_.back().size() < text.size()) {
    blocks_.emplace_back().reserve(std::max(kTextBlock, text.size()));
  }
  const std::string_view block = blocks_.back().append(text);
  add_shared(place, block.substr(block.size() - text.size()));
}

void CellGrid::merge_down(CellPlace first, std::uint32_t last_row) {
  spend(sizeof(Cell));
  merges_.emplace_back(first, last_row);
}

void CellGrid::fill_merged() {
  const std::ptrdiff_t stored = std::ssize(cells_);
  const auto first_from = [&](CellPlace place) {
    const auto found = std::partition_point(cells_.begin(), cells_.begin() + stored,
                                            [&](const Cell& cell) { return cell.place < place; });
    return found == cells_.begin() + stored ? Cell{{kLastRow + 1, 0}} : *found;
  };
  for (const auto& [first, last_row] : merges_) {
    const Cell top = first_from(first);
    for (std::uint32_t row = first_from({first.row + 1, 0}).place.row;
         top.place == first && row <= last_row; row = first_from({row + 1, 0}).place.row) {
      add_shared({row, first.column}, top.text);
    }
  }
}

std::string CellGrid::finish() && {
  const auto sort = [&] {
    const auto before = [](const Cell& a, const Cell& b) { return a.place < b.place; };
    if (!std::ranges::is_sorted(cells_, before)) {
      std::ranges::stable_sort(cells_, before);
    }
  };
  sort();
  if (const auto twice = std::ranges::adjacent_find(cells_, {}, &Cell::place);
      twice != cells_.end()) {
    throw InputError(twice->place.name() + " is stored twice; save the workbook again");
  }
  fill_merged();
  sort();
  std::string table;
  CellPlace at{1, 1};
  for (auto cell = cells_.begin(); cell != cells_.end(); ++cell) {
    // What a merged cell covers is not seen.
    if (std::next(cell) != cells_.end() && std::next(cell)->place == cell->place) {
      continue;
    }
    const std::size_t lines = cell->place.row - at.row;
    const std::size_t tabs = cell->place.column - (lines > 0 ? 1 : at.column);
    spend(lines + tabs);
    append_cell(table.append(lines, '\n').append(tabs, '\t'), cell->text);
    at = cell->place;
  }
  table += table.empty() ? "" : "\n";
  return table;
}

}  // namespace fluxo::formats

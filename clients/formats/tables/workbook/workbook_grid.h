#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace fluxo::formats {

// Both count from 1.
struct CellPlace {
  std::uint32_t row = 0;
  std::uint32_t column = 0;

  // Such as B7. Throws an InputError if it is no cell of a sheet.
  static CellPlace named(std::string_view name);
  // Throws an InputError if a sheet has no such cell.
  static CellPlace at(std::size_t row, std::size_t column);
  std::string name() const;

  bool operator==(const CellPlace&) const = default;
  bool operator<(const CellPlace& other) const {
    return row != other.row ? row < other.row : column < other.column;
  }
};

// The cells of one sheet that are not empty. Each method throws an InputError past a limit.
class CellGrid {
 public:
  // Borrows the number of bytes that the workbook's cells may still take, and lowers it.
  explicit CellGrid(std::size_t& room) : room_(&room) {}

  // Borrows the text.
  void add_shared(CellPlace place, std::string_view text);
  void add(CellPlace place, std::string_view text);
  // Repeats the value of `first` below it, in the rows down to `last_row` that have cells.
  void merge_down(CellPlace first, std::uint32_t last_row);

  // A line for each row, with tabs between the cells and CSV's quotes.
  std::string finish() &&;

 private:
  struct Cell {
    CellPlace place;
    std::string_view text;
  };

  void spend(std::size_t bytes);
  void fill_merged();

  std::size_t* room_;
  std::vector<Cell> cells_;
  // None grows past its first capacity, so views of them last.
  std::deque<std::string> blocks_;
  std::vector<std::pair<CellPlace, std::uint32_t>> merges_;
  CellPlace corner_;
};

}  // namespace fluxo::formats

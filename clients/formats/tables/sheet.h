#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "clients/formats/text/document.h"

namespace fluxo::formats {

// How far down a header is looked for.
inline constexpr std::size_t kMostTitleRows = 30;

// The rows of a table that are not blank. Cells are trimmed unless they are quoted.
class Sheet {
 public:
  static constexpr std::size_t kMostCells = 100'000'000;

  // With `most_rows` it only looks at the start, and so does not mind how that ends.
  Sheet(const Document& document, char delimiter, std::size_t most_rows = kMostCells);

  char delimiter() const { return delimiter_; }
  // Whether the text may go on after its last row.
  bool is_start() const { return size() >= most_rows_; }
  std::size_t size() const { return lines_.size(); }
  // On which the row ends.
  std::size_t line(std::size_t row) const { return lines_[row]; }
  // Up to its last cell that is not empty.
  std::size_t width(std::size_t row) const { return first_cells_[row + 1] - first_cells_[row]; }
  // Empty beyond the row's width.
  std::string_view cell(std::size_t row, std::size_t column) const {
    const std::size_t at = first_cells_[row] + column;
    return column < width(row)
               ? std::string_view(text_).substr(ends_[at], ends_[at + 1] - ends_[at])
               : std::string_view();
  }

 private:
  // libcsv's callbacks.
  static void end_cell(void* text, std::size_t size, void* self);
  static void end_row(int terminator, void* self);

  char delimiter_;
  std::size_t most_rows_;
  std::size_t line_ = 0;
  std::string text_;
  std::vector<std::uint32_t> ends_{0};
  // Empty cells are stored only once a later one in their row is not.
  std::size_t empty_cells_ = 0;
  bool full_ = false;
  std::vector<std::uint32_t> first_cells_{0};
  std::vector<std::uint32_t> lines_;
};

}  // namespace fluxo::formats

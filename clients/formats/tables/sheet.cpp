#include "clients/formats/tables/sheet.h"

#include <algorithm>
#include <memory>
#include <utility>

#include <csv.h>

namespace fluxo::formats {

Sheet::Sheet(const Document& document, char delimiter, std::size_t most_rows)
    : delimiter_(delimiter), most_rows_(most_rows) {
  csv_parser parser{};
  csv_init(&parser, 0);
  const std::unique_ptr<csv_parser, decltype(&csv_free)> cleanup(&parser, csv_free);
  csv_set_delim(&parser, static_cast<unsigned char>(delimiter));
  // Its buffer grows by this much at a time.
  csv_set_blk_size(&parser, std::size_t{1} << 20U);
  for (std::string_view rest = document.text; !rest.empty() && size() < most_rows;) {
    const std::size_t length = std::min(rest.find('\n'), rest.size() - 1) + 1;
    ++line_;
    if (csv_parse(&parser, rest.data(), length, end_cell, end_row, this) != length || full_) {
      throw document.error(line_,
                           "the table has more than 100 million cells, or one too large to hold");
    }
    rest.remove_prefix(length);
  }
  csv_set_opts(&parser, most_rows == kMostCells ? CSV_STRICT | CSV_STRICT_FINI : 0);
  if (csv_fini(&parser, end_cell, end_row, this) != 0) {
    throw document.error(lines_.empty() ? 1 : lines_.back() + 1,
                         "a double quote opens here and never closes; is the file cut off?");
  }
}

void Sheet::end_cell(void* text, std::size_t size, void* self) {
  Sheet& sheet = *static_cast<Sheet*>(self);
  sheet.full_ = sheet.full_ || (size > 0 && sheet.ends_.size() + sheet.empty_cells_ > kMostCells);
  if (size == 0 || sheet.full_) {
    ++sheet.empty_cells_;
    return;
  }
  sheet.ends_.insert(sheet.ends_.end(), std::exchange(sheet.empty_cells_, 0),
                     static_cast<std::uint32_t>(sheet.text_.size()));
  sheet.text_.append(static_cast<const char*>(text), size);
  sheet.ends_.push_back(static_cast<std::uint32_t>(sheet.text_.size()));
}

void Sheet::end_row(int /*terminator*/, void* self) {
  Sheet& sheet = *static_cast<Sheet*>(self);
  sheet.empty_cells_ = 0;
  if (const auto cells = static_cast<std::uint32_t>(sheet.ends_.size() - 1);
      cells > sheet.first_cells_.back()) {
    sheet.first_cells_.push_back(cells);
    sheet.lines_.push_back(static_cast<std::uint32_t>(sheet.line_));
  }
}

}  // namespace fluxo::formats

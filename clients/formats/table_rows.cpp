#include "clients/formats/table_rows.h"

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include <csv.h>

namespace fluxo::formats {
namespace {

// What libcsv's callbacks fill. They are C, so they must not throw.
struct Collector {
  std::vector<std::string> cells;
  std::vector<std::vector<std::string>> rows;

  static void end_cell(void* text, std::size_t size, void* self) {
    static_cast<Collector*>(self)->cells.emplace_back(
        std::string_view(static_cast<const char*>(text), size));
  }
  static void end_row(int /*terminator*/, void* self) {
    auto& collector = *static_cast<Collector*>(self);
    collector.rows.push_back(std::exchange(collector.cells, {}));
  }
};

unsigned char delimiter_of(std::string_view text) {
  text.remove_prefix(text.find_first_not_of(" \t\r\n"));
  const std::string_view line = text.substr(0, text.find('\n'));
  return static_cast<unsigned char>(
      std::ranges::max({',', ';', '\t'}, {}, [&](char c) { return std::ranges::count(line, c); }));
}

}  // namespace

void read_rows(const Document& document,
               const std::function<void(std::size_t, std::span<const std::string>)>& visit) {
  csv_parser parser{};
  csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI);
  const std::unique_ptr<csv_parser, decltype(&csv_free)> cleanup(&parser, csv_free);
  csv_set_delim(&parser, delimiter_of(document.text));

  Collector collector;
  std::size_t line = 0;
  const auto hand_over = [&] {
    for (const auto& row : std::exchange(collector.rows, {})) {
      if (!std::ranges::all_of(row, &std::string::empty)) {
        visit(line, row);
      }
    }
  };
  for (std::string_view rest = document.text; !rest.empty();) {
    const std::size_t size = std::min(rest.find('\n'), rest.size() - 1) + 1;
    ++line;
    if (csv_parse(&parser, rest.data(), size, Collector::end_cell, Collector::end_row,
                  &collector) != size) {
      throw document.error(line, "a double quote is out of place");
    }
    hand_over();
    rest.remove_prefix(size);
  }
  if (csv_fini(&parser, Collector::end_cell, Collector::end_row, &collector) != 0) {
    throw document.error(line, "the file ends inside double quotes; is it cut off?");
  }
  hand_over();
}

}  // namespace fluxo::formats

#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "clients/formats/tables/workbook/workbook_numbers.h"
#include "clients/formats/text/zip_archive.h"

namespace fluxo::formats {

// What a workbook's sheets have in common.
struct WorkbookParts {
  struct Tab {
    std::string name;
    // Its file in the archive.
    std::string part;
    bool hidden = false;
  };

  struct Style {
    // A place in `formats`.
    std::size_t format = 0;
    bool struck_out = false;
  };

  // Without those that hold only a chart.
  std::vector<Tab> tabs;
  Epoch epoch = Epoch::k1900;
  // Whether its writer leaves the formulas to the program that opens it.
  bool uncalculated = false;
  std::vector<std::string> strings;
  std::vector<NumberFormat> formats;
  std::vector<Style> styles;
};

// Throws an InputError if the archive is no workbook, or is damaged.
WorkbookParts read_workbook_parts(ZipArchive& archive);

// With the characters that a workbook writes as _x000D_.
std::string unescape_cell(std::string_view text);

}  // namespace fluxo::formats

#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "solver/model/input_error.h"

namespace fluxo::formats {

// The most that a file may hold, and that one may unpack to.
inline constexpr std::size_t kMostFileBytes = std::size_t{1} << 30U;

// A user's file, as UTF-8 text with LF or CRLF line ends and no byte-order mark.
struct Document {
  // For messages.
  std::string name;
  std::string text;
  // Whether it was not UTF-8, and so was taken for Windows-1252.
  bool legacy = false;
  // Its name in a workbook. Empty unless it is a sheet of one.
  std::string sheet;
  // Whether `text` is no text, but the bytes of a workbook; see tables/workbook.h.
  bool workbook = false;

  // The name without its sheet's, as in plan.xlsx for plan.xlsx[Links].
  std::string_view file_name() const {
    return std::string_view(name).substr(0, sheet.empty() ? name.size() : name.rfind('['));
  }
  // "name:line: message".
  InputError error(std::size_t line, std::string_view message) const;
  // The line, from 1, of the byte at `offset`.
  std::size_t line_at(std::size_t offset) const;
};

// What messages call the document at this path.
std::string name_of_path(const std::string& path);

// Both unpack gzip, and throw an InputError for a file that is unreadable, empty, too large, or
// neither text nor a workbook. The path "-" is standard input.
Document read_document(const std::string& path);
Document decode_document(std::string name, std::string bytes);

}  // namespace fluxo::formats

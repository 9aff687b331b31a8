#pragma once

#include <string>
#include <string_view>

#include "solver/model/input_error.h"

namespace fluxo::formats {

// A user's file, as UTF-8 text with LF or CRLF line ends and no byte-order mark.
struct Document {
  // For messages.
  std::string name;
  std::string text;

  // "name:line: message".
  InputError error(std::size_t line, std::string_view message) const;
  // The line, from 1, of the byte at `offset`.
  std::size_t line_at(std::size_t offset) const;
};

// Both throw an InputError for a file that is unreadable, empty or not UTF-8.
// The path "-" is standard input.
Document read_document(const std::string& path);
Document decode_document(std::string name, std::string bytes);

// Each throws an InputError that names `field`.
double parse_number(std::string_view field, std::string_view text);
// A number in the range that volumes, capacities and costs have.
double parse_quantity(std::string_view field, std::string_view text);
std::size_t parse_count(std::string_view field, std::string_view text);

}  // namespace fluxo::formats

#include "clients/cli/views/output.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <system_error>

#include <fmt/format.h>

#include "clients/formats/json/json_writer.h"
#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

// In terminal columns.
std::size_t width(const std::string& cell) {
  return 2 * cell.size() - (fmt::formatted_size("{:<{}}", cell, 2 * cell.size()) - cell.size());
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write the output");
  }
}

void print_json(const google::protobuf::Message& message) {
  print(formats::to_json(message, formats::JsonLayout::kElementPerLine));
}

void print_json_line(const google::protobuf::Message& message) {
  print(formats::to_json(message, formats::JsonLayout::kOneLine));
}

void warn(std::string_view message) {
  fmt::print(stderr, "warning: {}\n", printable(message));
}

void note(std::string_view message) {
  fmt::print(stderr, "note: {}\n", printable(message));
}

TextTable& TextTable::row(std::vector<std::string> cells) {
  std::ranges::transform(cells, cells.begin(), printable);
  rows_.push_back(std::move(cells));
  return *this;
}

std::string TextTable::text() const {
  std::vector<std::size_t> widths(alignment_.size());
  for (const auto& row : rows_) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], width(row[i]));
    }
  }
  std::string text;
  for (const auto& row : rows_) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - width(row[i]), ' ');
      line += alignment_[i] == 'r' ? padding + row[i] : row[i] + padding;
      line += "  ";
    }
    text.append(line, 0, line.find_last_not_of(' ') + 1).push_back('\n');
  }
  return text;
}

}  // namespace fluxo::cli

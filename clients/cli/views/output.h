#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <google/protobuf/message.h>

namespace fluxo::cli {

// Each writes to standard output at once, and throws if that fails.
void print(std::string_view text);
void print_json(const google::protobuf::Message& message);
void print_json_line(const google::protobuf::Message& message);

// Both write to standard error.
void warn(std::string_view message);
void note(std::string_view message);

// Aligned columns. Cells are made printable, so users' text can go in as it is.
class TextTable {
 public:
  // A letter per column: 'l' aligns left and 'r' right.
  explicit TextTable(std::string alignment) : alignment_(std::move(alignment)) {}

  TextTable& row(std::vector<std::string> cells);
  std::string text() const;

 private:
  std::string alignment_;
  std::vector<std::vector<std::string>> rows_;
};

}  // namespace fluxo::cli

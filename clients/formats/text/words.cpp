#include "clients/formats/text/words.h"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "clients/formats/text/numbers.h"

namespace fluxo::formats {
namespace {

bool is_space(char c) {
  return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}

}  // namespace

void Words::start_row(std::string_view kind, std::size_t number, std::size_t count) {
  kind_ = kind;
  number_ = number;
  count_ = count;
}

InputError Words::error(std::string_view message) const {
  const std::string row = number_ > 0 ? fmt::format("{} {} of {}: ", kind_, number_, count_) : "";
  return document_->error(document_->line_at(last_word_), row + std::string(message));
}

std::string_view Words::peek() {
  rest_ = {std::ranges::find_if_not(rest_, is_space), rest_.end()};
  return {rest_.begin(), std::ranges::find_if(rest_, is_space)};
}

std::string_view Words::word(std::string_view field) {
  const std::string_view word = peek();
  if (word.empty()) {
    throw error(fmt::format("the file ends where {} should be; is it cut off?", field));
  }
  last_word_ = document_->text.size() - rest_.size();
  rest_.remove_prefix(word.size());
  return word;
}

std::string_view Words::rest_of_line() {
  const std::string_view line = rest_.substr(0, rest_.find('\n'));
  rest_.remove_prefix(line.size());
  return line;
}

template <class Parse>
auto Words::parsed(std::string_view field, Parse parse) {
  const std::string_view text = word(field);
  try {
    return parse(field, text);
  } catch (const InputError& refusal) {
    throw error(refusal.what());
  }
}

double Words::number(std::string_view field) {
  return parsed(field, parse_number);
}

double Words::quantity(std::string_view field) {
  return parsed(field, parse_quantity);
}

std::size_t Words::count(std::string_view field) {
  return parsed(field, parse_count);
}

std::size_t Words::position(std::string_view field, std::size_t first, std::size_t size) {
  const std::size_t value = count(field);
  if (value < first || value - first >= size) {
    throw error(fmt::format("{}: unknown node {}; there are {} nodes, counted from {}", field,
                            value, size, first));
  }
  return value - first;
}

bool Words::at(std::string_view keyword) {
  const auto lower = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
  return std::ranges::equal(peek(), keyword, {}, lower, lower);
}

void Words::expect(std::string_view keyword) {
  const bool matches = at(keyword);
  const std::string_view found = word(quote(keyword));
  if (!matches) {
    throw error(fmt::format("expected {}, not {}", quote(keyword), quote(found)));
  }
}

void Words::expect_line_end() {
  const std::size_t next = rest_.find_first_not_of(" \t\r");
  if (next != std::string_view::npos && rest_[next] != '\n') {
    throw error(fmt::format("the line has too few or too many fields, near {}", quote(peek())));
  }
}

void Words::expect_end(std::string_view announced) {
  if (!peek().empty()) {
    start_row("");
    const std::string_view extra = word("");
    throw error(fmt::format("{} follows the {} that the file announces", quote(extra), announced));
  }
}

}  // namespace fluxo::formats

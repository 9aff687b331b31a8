#include "clients/formats/document.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdio>
#include <memory>
#include <system_error>

#include <fmt/core.h>

#include "solver/model/limits.h"

namespace fluxo::formats {
namespace {

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
constexpr std::size_t kMostBytes = std::size_t{1} << 31U;

InputError unreadable(const std::string& name) {
  return InputError(fmt::format("{}: {}", name, std::generic_category().message(errno)));
}

std::string read_all(std::FILE* file, const std::string& name) {
  std::string bytes;
  std::array<char, 1U << 16U> block{};
  while (std::feof(file) == 0) {
    bytes.append(block.data(), std::fread(block.data(), 1, block.size(), file));
    if (std::ferror(file) != 0) {
      throw unreadable(name);
    }
    if (bytes.size() > kMostBytes) {
      throw InputError(name + ": the file is larger than 2 GiB");
    }
  }
  return bytes;
}

template <class Number>
Number parse(std::string_view field, std::string_view text, std::string_view kind) {
  const std::string_view digits = text.starts_with('+') ? text.substr(1) : text;
  Number value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error == std::errc::result_out_of_range) {
    throw InputError(fmt::format("{} is out of range: {}", field, quote(text)));
  }
  if (error != std::errc() || end != digits.data() + digits.size()) {
    throw InputError(fmt::format("{} must be {}, not {}", field, kind, quote(text)));
  }
  return value;
}

}  // namespace

InputError Document::error(std::size_t line, std::string_view message) const {
  return InputError(fmt::format("{}:{}: {}", name, line, message));
}

std::size_t Document::line_at(std::size_t offset) const {
  return 1 + static_cast<std::size_t>(
                 std::ranges::count(std::string_view(text).substr(0, offset), '\n'));
}

Document read_document(const std::string& path) {
  if (path == "-") {
    return decode_document("standard input", read_all(stdin, "standard input"));
  }
  const std::string name = printable(path);
  const std::unique_ptr<std::FILE, decltype(&std::fclose)> file(std::fopen(path.c_str(), "rb"),
                                                                std::fclose);
  if (!file) {
    throw unreadable(name);
  }
  return decode_document(name, read_all(file.get(), name));
}

Document decode_document(std::string name, std::string bytes) {
  Document document{std::move(name), std::move(bytes)};
  std::string& text = document.text;
  if (text.starts_with(kByteOrderMark)) {
    text.erase(0, kByteOrderMark.size());
  }
  if (text.find('\n') == std::string::npos) {
    std::ranges::replace(text, '\r', '\n');
  }
  if (text.find_first_not_of(" \t\r\n") == std::string::npos) {
    throw InputError(document.name + ": the file is empty");
  }
  if (text.find('\0') != std::string::npos) {
    throw InputError(document.name + ": this is UTF-16 or not text; save it as UTF-8");
  }
  for (std::size_t begin = 0; begin < text.size();) {
    const std::size_t end = std::min(text.find('\n', begin), text.size());
    if (!is_utf8(std::string_view(text).substr(begin, end - begin))) {
      throw document.error(document.line_at(begin),
                           "this line is not UTF-8; save the file as UTF-8");
    }
    begin = end + 1;
  }
  return document;
}

double parse_number(std::string_view field, std::string_view text) {
  return parse<double>(field, text, "a number such as 1234.5");
}

double parse_quantity(std::string_view field, std::string_view text) {
  return checked_quantity(field, parse_number(field, text));
}

std::size_t parse_count(std::string_view field, std::string_view text) {
  return parse<std::size_t>(field, text, "a whole number");
}

}  // namespace fluxo::formats

#include "clients/formats/text/encoding.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>
#include <utility>

#include <fmt/format.h>
#include <iconv.h>

namespace fluxo::formats {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// Null unless the bytes are in a wide encoding. Without a mark, the zeros of ASCII letters show it.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return "UTF-32";
  }
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) {
    return "UTF-16";
  }
  if (bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) &&
      (bytes[0] == 0) == (bytes[2] == 0) && (bytes[1] == 0) == (bytes[3] == 0)) {
    return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  return nullptr;
}

void convert(Document& document, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(
        fmt::format("{}: this system cannot read {}; save it as UTF-8", document.name, encoding));
  }
  const std::unique_ptr<void, decltype(&iconv_close)> cleanup(converter, iconv_close);
  std::string bytes = std::exchange(document.text, {});
  char* in = bytes.data();
  std::array<char, 1U << 16U> block{};
  for (std::size_t left = bytes.size(); left > 0;) {
    char* out = block.data();
    std::size_t room = block.size();
    const bool failed =
        iconv(converter, &in, &left, &out, &room) == static_cast<std::size_t>(-1) && errno != E2BIG;
    document.text.append(block.data(), out);
    if (failed) {
      throw document.error(document.line_at(document.text.size()),
                           fmt::format("this is not valid {}; save the file as UTF-8", encoding));
    }
  }
}

// A line with a letter in UTF-8 shows that the others are damaged, and not in another encoding.
void convert_legacy(Document& document, bool marked) {
  std::size_t bad_line = 0;
  bool utf8 = marked;
  std::size_t line = 1;
  for (std::string_view rest = document.text; !rest.empty(); ++line) {
    const std::string_view text = rest.substr(0, rest.find('\n'));
    if (!is_utf8(text)) {
      bad_line = bad_line == 0 ? line : bad_line;
    } else {
      utf8 = utf8 || std::ranges::any_of(
                         text, [](char c) { return static_cast<unsigned char>(c) >= 0x80; });
    }
    rest.remove_prefix(std::min(text.size() + 1, rest.size()));
  }
  if (utf8) {
    throw document.error(bad_line, "this line is not UTF-8, though the file is; save it as UTF-8");
  }
  convert(document, "WINDOWS-1252");
  document.legacy = true;
}

}  // namespace

void make_utf8(Document& document) {
  std::string& text = document.text;
  if (const char* encoding = wide_encoding(text)) {
    convert(document, encoding);
  }
  const bool marked = text.starts_with(kUtf8Mark);
  text.erase(0, marked ? kUtf8Mark.size() : 0);
  if (text.find('\0') != std::string::npos) {
    throw InputError(document.name + ": this is not text");
  }
  if (!is_utf8(text)) {
    convert_legacy(document, marked);
  }
}

std::string utf8_of(char32_t code) {
  if (code == 0 || code > 0x10FFFFU || (code >= 0xD800U && code <= 0xDFFFU)) {
    return "\uFFFD";
  }
  if (code < 0x80U) {
    return {static_cast<char>(code)};
  }
  std::string bytes;
  // Each further byte takes one bit from the first.
  char32_t first_limit = 0x40U;
  for (; code >= first_limit; code >>= 6U, first_limit >>= 1U) {
    bytes.insert(bytes.begin(), static_cast<char>(0x80U | (code & 0x3FU)));
  }
  return static_cast<char>((0x100U - 2 * first_limit) | code) + bytes;
}

}  // namespace fluxo::formats

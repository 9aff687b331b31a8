#include "clients/formats/text/document.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>

#include <fmt/format.h>

#include "clients/formats/text/encoding.h"
#include "clients/formats/text/foreign.h"
#include "clients/formats/text/gzip.h"
#include "clients/formats/text/zip_archive.h"

namespace fluxo::formats {
namespace {

InputError unreadable(const std::string& name) {
  return InputError(fmt::format("{}: {}", name, std::generic_category().message(errno)));
}

void check_size(std::uintmax_t size, const std::string& name) {
  if (size > kMostFileBytes) {
    throw InputError(name + ": the file is larger than 1 GiB");
  }
}

std::string read_all(std::FILE* file, const std::string& name, std::size_t expected) {
  std::string bytes;
  bytes.reserve(expected);
  std::array<char, 1U << 16U> block{};
  while (std::feof(file) == 0) {
    const std::size_t size = std::fread(block.data(), 1, block.size(), file);
    if (std::ferror(file) != 0) {
      throw unreadable(name);
    }
    check_size(bytes.size() + size, name);
    bytes.append(block.data(), size);
  }
  return bytes;
}

}  // namespace

InputError Document::error(std::size_t line, std::string_view message) const {
  return InputError(fmt::format("{}:{}: {}", name, line, message));
}

std::size_t Document::line_at(std::size_t offset) const {
  return 1 + static_cast<std::size_t>(
                 std::ranges::count(std::string_view(text).substr(0, offset), '\n'));
}

std::string name_of_path(const std::string& path) {
  return path == "-" ? "standard input" : printable(path);
}

Document read_document(const std::string& path) {
  const std::string name = name_of_path(path);
  if (path == "-") {
    return decode_document(name, read_all(stdin, name, 0));
  }
  const std::unique_ptr<std::FILE, decltype(&std::fclose)> file(std::fopen(path.c_str(), "rb"),
                                                                std::fclose);
  if (!file) {
    throw unreadable(name);
  }
  std::error_code unknown;
  const std::uintmax_t size = std::filesystem::file_size(path, unknown);
  check_size(unknown ? 0 : size, name);
  return decode_document(name, read_all(file.get(), name, unknown ? 0 : size));
}

Document decode_document(std::string name, std::string bytes) {
  Document document{std::move(name), std::move(bytes)};
  std::string& text = document.text;
  if (is_gzip(text)) {
    text = gunzip(document.name, text);
  }
  refuse_foreign_bytes(document);
  if (is_zip(text)) {
    document.workbook = true;
    return document;
  }
  make_utf8(document);
  if (text.find('\n') == std::string::npos) {
    std::ranges::replace(text, '\r', '\n');
  }
  if (text.find_first_not_of(" \t\r\n") == std::string::npos) {
    throw InputError(document.name + ": the file is empty");
  }
  return document;
}

}  // namespace fluxo::formats

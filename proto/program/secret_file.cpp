#include "proto/program/secret_file.h"

#include <cerrno>
#include <fstream>
#include <system_error>

#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo {

std::string read_secret_file(const std::string& path) {
  constexpr std::streamsize kMostBytes = 4 << 20;
  std::ifstream file(path, std::ios::binary);
  std::string text(kMostBytes, '\0');
  if (file.read(text.data(), kMostBytes)) {
    throw InputError(fmt::format("{} is larger than 4 MiB", path));
  }
  if (!file.eof()) {
    throw InputError(
        fmt::format("cannot read {}: {}", path, std::generic_category().message(errno)));
  }
  return text.substr(0, static_cast<std::size_t>(file.gcount()));
}

std::string read_secret_line(const std::string& path) {
  std::string line = read_secret_file(path);
  line.erase(line.find_last_not_of("\r\n") + 1);
  if (line.empty() || line.find_first_of(std::string_view("\r\n\0", 3)) != std::string::npos) {
    throw InputError(fmt::format("{} must hold one line of text", path));
  }
  return line;
}

}  // namespace fluxo

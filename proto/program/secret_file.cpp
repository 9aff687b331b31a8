#include "proto/program/secret_file.h"

#include <cerrno>
#include <fstream>
#include <stdexcept>
#include <system_error>

#include <fmt/core.h>

namespace fluxo {

std::string read_secret_file(const std::string& path) {
  constexpr std::streamsize kMostBytes = 4 << 20;
  std::ifstream file(path, std::ios::binary);
  std::string text(kMostBytes, '\0');
  if (file.read(text.data(), kMostBytes)) {
    throw std::runtime_error(fmt::format("{} is larger than 4 MiB", path));
  }
  if (!file.eof()) {
    throw std::runtime_error(
        fmt::format("cannot read {}: {}", path, std::generic_category().message(errno)));
  }
  return text.substr(0, static_cast<std::size_t>(file.gcount()));
}

}  // namespace fluxo

#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <variant>

#include "daemon/logging.h"

namespace fluxo {

struct Endpoint {
  // Numeric.
  std::string ip;
  std::uint16_t port = 0;

  // IP:PORT, with an IPv6 address in brackets.
  std::string text() const;
};

struct Settings {
  Endpoint rpc;
  Endpoint http;
  std::filesystem::path data_dir;
  std::size_t threads = 1;
  LogFormat log_format = LogFormat::kText;
  std::string log_level = "info";
};

// The settings, or the status to exit with once help or an error has been printed.
std::variant<Settings, int> read_settings(int argc, const char* const* argv);

}  // namespace fluxo

#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "daemon/engine/engine.h"
#include "daemon/http/server.h"
#include "daemon/logging.h"
#include "daemon/rpc/rpc_limits.h"
#include "daemon/store/postgres_log.h"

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
  // A libpq URI, which may hold a password. Empty for SQLite.
  std::string store;
  double lease_seconds = kUsualLeaseSeconds;
  // Empty if it is not given.
  std::string advertise;
  AccessFiles access;
  std::vector<std::string> http_hosts;
  EngineSettings engine;
  RpcSettings service;
  HttpLimits http_limits;
  LogFormat log_format = LogFormat::kText;
  std::string log_level = "info";
};

// The settings, or the status to exit with once help or an error has been printed.
std::variant<Settings, int> read_settings(int argc, const char* const* argv);

}  // namespace fluxo

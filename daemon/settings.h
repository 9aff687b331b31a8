#pragma once

#include <filesystem>
#include <string>
#include <variant>
#include <vector>

#include "daemon/access/access_files.h"
#include "daemon/engine/engine.h"
#include "daemon/rpc/rpc_limits.h"
#include "daemon/store/postgres_log.h"
#include "proto/program/endpoint.h"
#include "proto/program/http/server.h"
#include "proto/program/logging.h"

namespace fluxo {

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
  LogSettings log;
};

// The settings, or the status to exit with once help or an error has been printed.
std::variant<Settings, int> read_settings(int argc, const char* const* argv);

}  // namespace fluxo

#pragma once

#include <cstdint>
#include <string>

namespace fluxo {

enum class LogFormat : std::uint8_t { kText, kJson };

struct LogSettings {
  LogFormat format = LogFormat::kText;
  // debug, info, warning or error.
  std::string level = "info";
};

// Logs to standard error from now on.
void start_logging(const LogSettings& settings = {});

}  // namespace fluxo

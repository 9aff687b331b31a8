#pragma once

#include <cstdint>
#include <string>

namespace fluxo {

enum class LogFormat : std::uint8_t { kText, kJson };

// Logs to standard error from now on. `level` is debug, info, warning or error.
void start_logging(LogFormat format = LogFormat::kText, const std::string& level = "info");

}  // namespace fluxo

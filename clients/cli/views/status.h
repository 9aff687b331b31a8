#pragma once

#include <string>

#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// `address` is that of the daemon which answered.
std::string status_table(const v1::GetStatusResponse& status, const std::string& address);

}  // namespace fluxo::cli

#pragma once

#include <string>

#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

std::string history_table(const v1::GetHistoryResponse& response);

}  // namespace fluxo::cli

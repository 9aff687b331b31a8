#pragma once

#include <string>

#include "fluxo/v1/planning.pb.h"

namespace fluxo::cli {

// A column for each way to route.
std::string comparison_text(const v1::Comparison& comparison);

}  // namespace fluxo::cli

#pragma once

#include <string>

#include "fluxo/v1/analysis.pb.h"

namespace fluxo::cli {

std::string front_table(const v1::ParetoFront& front);

}  // namespace fluxo::cli

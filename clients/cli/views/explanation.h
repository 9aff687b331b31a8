#pragma once

#include <string>

#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// Why a demand has its path, or none.
std::string explanation_text(const v1::Explanation& explanation);
// The same for a demand that is only tried, and whether it would fit.
std::string trial_path_text(const v1::ComputePathResponse& answer);

}  // namespace fluxo::cli

#pragma once

#include <string>

#include "fluxo/v1/upgrades.pb.h"

namespace fluxo::cli {

std::string upgrades_text(const v1::UpgradePlan& plan);

}  // namespace fluxo::cli

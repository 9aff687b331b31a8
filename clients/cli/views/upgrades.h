#pragma once

#include <string>

#include "fluxo/v1/upgrades.pb.h"
#include "solver/model/network.h"

namespace fluxo::cli {

// The network is the upgraded one.
std::string upgrades_text(const v1::UpgradePlan& plan, const Network& network);

}  // namespace fluxo::cli

#pragma once

#include "fluxo/v1/service.pb.h"
#include "fluxo/v1/upgrades.pb.h"
#include "solver/upgrades/upgrades.h"

namespace fluxo::wire {

v1::UpgradePlan to_wire(const UpgradePlan& plan, std::uint64_t revision);

// The changes that carry the plan out. They leave traffic and policy alone.
v1::WhatIfRequest scenario_of(const UpgradePlan& plan);

}  // namespace fluxo::wire

#pragma once

#include "clients/cli/command.h"

namespace fluxo::cli {

// Declares the flags for a demand's volume, priority and constraints. They fill Options::demand.
void declare_demand_fields(const Command& command);

// Declares --clear, which lifts constraints.
void declare_clearing(const Command& command);

}  // namespace fluxo::cli

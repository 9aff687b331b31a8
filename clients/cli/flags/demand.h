#pragma once

#include "clients/cli/flags/command.h"
#include "fluxo/v1/change.pb.h"

namespace fluxo::cli {

// Declares the flags for a demand's volume, priority and constraints.
void add_demand_flags(const Command& command, v1::DemandUpdate& fields);

// Declares --clear, which lifts constraints.
void add_clear_flag(const Command& command, v1::DemandUpdate& fields);

}  // namespace fluxo::cli

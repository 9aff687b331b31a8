#pragma once

#include "clients/cli/flags/command.h"
#include "solver/model/policy.h"

namespace fluxo::cli {

// The parts of a policy that shape the front.
void add_limit_flags(const Command& command, PolicyUpdate& policy);

// Those, and the parts that choose a point on it.
void add_objective_flags(const Command& command, PolicyUpdate& policy);

// It stands apart, since a demand has a flag of the same name.
void add_max_paths_flag(const Command& command, PolicyUpdate& policy);

}  // namespace fluxo::cli

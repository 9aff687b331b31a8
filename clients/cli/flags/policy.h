#pragma once

#include "clients/cli/flags/command.h"
#include "solver/model/policy.h"

namespace fluxo::cli {

// --survive and --failure-ceiling.
void add_survival_flags(const Command& command, PolicyUpdate& policy);
// Those, and the other parts of a policy that shape the front.
void add_limit_flags(const Command& command, PolicyUpdate& policy);

// Those, and the parts that choose a point on it.
void add_objective_flags(const Command& command, PolicyUpdate& policy);

// It stands apart, since a demand has a flag of the same name.
void add_max_paths_flag(const Command& command, PolicyUpdate& policy);

// The rules on segments.
void add_segment_flags(const Command& command, PolicyUpdate& policy);

// Both, which together say what kinds of route there are.
void add_route_kind_flags(const Command& command, PolicyUpdate& policy);

// These flags, and those of the function with the like name.
std::vector<std::string> with_segment_flags(std::vector<std::string> flags);
std::vector<std::string> with_route_kind_flags(std::vector<std::string> flags);

}  // namespace fluxo::cli

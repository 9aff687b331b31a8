#pragma once

#include <string>

#include "clients/cli/views/output.h"
#include "fluxo/v1/policy.pb.h"

namespace fluxo::cli {

// Rows of name and value.
void add_policy(const v1::Policy& policy, TextTable& table);
std::string objective_text(const v1::Policy& policy);

}  // namespace fluxo::cli

#pragma once

#include <string>

#include "clients/cli/flags/requirements.h"
#include "clients/formats/settings.h"
#include "fluxo/v1/installation.pb.h"
#include "fluxo/v1/network.pb.h"
#include "fluxo/v1/planning.pb.h"
#include "solver/analysis/solve.h"

namespace fluxo::cli {

// Each throws an InputError for an unknown name.
Method method_named(const std::string& name);
Preset preset_named(const std::string& name);
DemandChoice demand_choice_named(const std::string& name);
Refinement refinement_named(const std::string& name);
Objective objective_named(const std::string& name);
Forwarding forwarding_named(const std::string& name);
OverloadAction overload_action_named(const std::string& name);
formats::Direction direction_named(const std::string& name);
formats::DecimalMark decimal_named(const std::string& name);
formats::DateOrder date_order_named(const std::string& name);
formats::MatrixRows matrix_rows_named(const std::string& name);
Stages stages_named(const std::string& name);
v1::Protection protection_named(const std::string& name);
v1::FailureKind failure_kind_named(const std::string& name);
v1::InstallState install_state_named(const std::string& name);

std::string method_name(Method method);

}  // namespace fluxo::cli

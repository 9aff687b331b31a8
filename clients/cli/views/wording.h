#pragma once

#include <string>

#include "clients/cli/flags/requirements.h"
#include "clients/formats/reading.h"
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
OverloadAction overload_action_named(const std::string& name);
formats::Direction direction_named(const std::string& name);
formats::DecimalMark decimal_named(const std::string& name);
formats::DateOrder date_order_named(const std::string& name);
formats::MatrixRows matrix_rows_named(const std::string& name);
Stages stages_named(const std::string& name);
v1::Protection protection_named(const std::string& name);
v1::FailureKind failure_kind_named(const std::string& name);
std::string name_of(Objective objective);
std::string name_of(Method method);
std::string name_of(v1::Protection protection);
std::string name_of(v1::FailureKind kind);

// At least six significant digits, with thousands separated: 1,234,568 and 12.3457.
std::string number(double value);
// A ratio as a percentage: 87.5%. It never rounds to 100% what is above that.
std::string percent(double ratio);
// With as many digits as a small ratio needs: 0.0031%.
std::string fine_percent(double ratio);
// "1 arc", "1,200 arcs".
std::string counted(std::size_t count, const std::string& noun);

}  // namespace fluxo::cli

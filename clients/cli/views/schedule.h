#pragma once

#include <string>

#include "fluxo/v1/schedule.pb.h"
#include "solver/model/policy.h"

namespace fluxo::cli {

// The figures, a row for each period, and the changes before each. Without `all_routes`, it lists
// the changes only if they are few.
std::string schedule_text(const v1::Schedule& schedule, const Policy& policy, bool all_routes);

// Warns of budgets that are exceeded, of steps that are not safe, and of the periods' own trouble.
void warn_of_schedule(const v1::Schedule& schedule);

}  // namespace fluxo::cli

#pragma once

#include "fluxo/v1/schedule.pb.h"
#include "solver/schedule/schedule.h"

namespace fluxo::wire {

struct StatedPeriods {
  std::vector<Period> periods;
  // Absent if no period has a budget.
  std::optional<ChangeUnit> unit;
};

// Throws an InputError that names the period. What its changes say is checked when they apply.
StatedPeriods from_wire(const google::protobuf::RepeatedPtrField<v1::Period>& messages);

v1::Schedule to_wire(const Schedule& schedule);

}  // namespace fluxo::wire

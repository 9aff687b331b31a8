#pragma once

#include "solver/model/change.h"
#include "solver/model/policy.h"
#include "solver/periods/timeline.h"

namespace fluxo {

// One period of a schedule, as users state it.
struct Period {
  std::string name;
  // They apply to the network itself, after the matrix, and last for this period alone.
  std::vector<Change> changes;
  std::optional<ReplaceDemands> matrix;
  // How much may change between the period before and this one.
  std::uint64_t budget = kNoBudget;
};

// The network in each period, under the policy's rules. A demand that some periods lack has a
// volume of 0 in those. Throws an InputError that names the period.
Timeline timeline_of(const Network& network, std::span<const Period> periods, ChangeUnit unit,
                     const Policy& policy);

}  // namespace fluxo

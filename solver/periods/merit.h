#pragma once

#include "solver/model/concerns.h"

namespace fluxo {

// How a routing for each period fares as a whole.
struct Merit {
  // Summed over the periods: the changes beyond the budgets, and all of them.
  std::uint64_t excess_changes = 0;
  std::uint64_t changes = 0;
  // Of all periods together; see Figures::add_period().
  Figures figures;
};

// The budgets come before all of the policy's concerns, and the fewest changes after them. The
// policy has no max_steered, since that holds for each period by itself.
inline bool better(const Policy& policy, const Merit& a, const Merit& b) {
  if (a.excess_changes != b.excess_changes) {
    return a.excess_changes < b.excess_changes;
  }
  return better(policy, a.figures, b.figures) ||
         (a.changes < b.changes && !better(policy, b.figures, a.figures));
}

}  // namespace fluxo

#pragma once

#include "solver/analysis/situation.h"
#include "solver/live/rollout/transition.h"
#include "solver/schedule/period.h"

namespace fluxo {

struct PlannedPeriod : Situation {
  std::string name;
  // What it may take of changes since the period before, and what it does. It takes more only if
  // no ways were found that serve in both.
  std::uint64_t budget = kNoBudget;
  std::uint64_t changes = 0;
  // Empty for the first.
  Transition handover;
};

struct Schedule {
  std::vector<PlannedPeriod> periods;
  ChangeUnit unit = ChangeUnit::kMoves;
  // The highest of the periods' values if the objective is a utilisation, and else their sum.
  double objective_value = 0;
  // Proved: no schedule does better, whatever the budgets.
  std::optional<double> lower_bound;
};

// A routing for each period, all chosen together. Of the options' methods it takes the default.
// Throws an InputError for a period that does not apply, and for a policy that it cannot plan for.
Schedule plan_schedule(const Network& network, std::span<const Period> periods, ChangeUnit unit,
                       const Policy& policy, const SolveOptions& options);

}  // namespace fluxo

#pragma once

#include <functional>

#include "solver/periods/merit.h"
#include "solver/periods/timeline.h"
#include "solver/run/budget.h"
#include "solver/run/team.h"

namespace fluxo {

struct PeriodTerms {
  std::uint64_t seed = 1;
  // Whether to end each stage once it has stopped gaining.
  bool stop_when_settled = true;
  // What is proved already: no ways have a lower peak.
  double least_peak = 0;
  // Utilisations that are the same to so many decimals count as equal.
  int decimals = 6;
  // It seeks no smaller gain in one utilisation than this share.
  double least_step = 0;
  // Called with the best so far between rounds, on the calling thread.
  std::function<void(const Figures&)> on_progress;
};

// Improves valid ways for all periods together. It keeps to the budgets, or if it cannot, comes as
// near as it can. The policy neither sheds nor survives failures, and has no max_steered.
Ways search_periods(const Timeline& timeline, const Policy& policy, const Ways& start,
                    const PeriodTerms& terms, Team& team, Budget budget);

}  // namespace fluxo

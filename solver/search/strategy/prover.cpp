#include "solver/search/strategy/prover.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/bound/bottleneck.h"
#include "solver/search/strategy/exhaustive.h"

namespace fluxo {

Prover::Prover(Policy policy, const Problem& problem)
    : policy_(std::move(policy)), has_commodities_(problem.size() > 0) {
  if (!has_commodities_) {
    proof_.bound = 0;
  }
}

void Prover::note_bounds(const GoalSearch* objective,
                         std::initializer_list<const GoalSearch*> peaks) {
  double least_peak = 0;
  for (const GoalSearch* search : peaks) {
    if (search != nullptr) {
      least_peak = std::max(least_peak, search->relaxation().bound().value_or(0));
    }
  }
  proof_.raise_least_peak(least_peak, policy_);
  if (policy_.minimises_peak() || objective == nullptr || !objective->relaxation().bound()) {
    return;
  }
  const double bound = objective->relaxation().bound().value();
  proof_.bound = unlimited_bound_.value_or(0);
  if (objective->goal().limit < kFitRatio) {
    proof_.capped = {bound, objective->goal().limit};
  } else {
    proof_.fitting_bound = bound;
    proof_.overload_price = objective->relaxation().excess_allowance();
  }
}

void Prover::bound_without_limit(GoalSearch& objective, const Figures& best,
                                 const Deadline& deadline) {
  const std::optional<double> bound = objective.relaxation().bound();
  if (bound && !unlimited_bound_ &&
      (!best.fits() || objective.goal().limit < kFitRatio || *bound <= 0)) {
    unlimited_bound_ = objective.relaxation().unlimited_bound(deadline);
  }
}

void Prover::bound_peak(GoalSearch* objective, const Assignment& best, const Deadline& deadline) {
  if (!std::exchange(widths_checked_, true)) {
    for (const double limit : {policy_.peak_limit(), kFitRatio}) {
      if (proof_.least_peak <= limit && has_oversized_commodity(best, limit, deadline)) {
        proof_.least_peak = std::nextafter(limit, kInfinity);
      }
    }
  }
  if (objective != nullptr && !policy_.minimises_peak()) {
    // The margin covers rounding.
    const double proved = objective->relaxation().proved_peak(deadline) * (1 - 1e-12);
    proof_.least_peak = std::max(proof_.least_peak, proved);
  }
}

void Prover::note_optimum(const Figures& optimum) {
  record_optimum(policy_, optimum, proof_);
  optimum_ = optimum;
}

bool Prover::may_beat(const Figures& other, double min_gain, const GoalSearch* objective) const {
  if (!has_commodities_) {
    return false;
  }
  if (optimum_) {
    return better(policy_, *optimum_, other, min_gain);
  }
  const double share = 1 - std::max(min_gain, kClosedGap);
  const Summary summary = summarize(policy_, other, proof_);
  if (summary.lower_bound.value_or(-1) < summary.objective_value * share) {
    return true;
  }
  // No bound speaks of the later concerns.
  if (other.max_utilization > policy_.peak_limit() || policy_.objective == Objective::kBalance) {
    return true;
  }
  // What is left is the cost that breaks ties at the peak.
  return policy_.minimises_peak() &&
         (objective == nullptr || objective->goal().limit < other.max_utilization ||
          objective->relaxation().bound().value_or(-1) < other.cost * share);
}

}  // namespace fluxo

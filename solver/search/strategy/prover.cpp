#include "solver/search/strategy/prover.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/bound/bottleneck.h"
#include "solver/search/strategy/exhaustive.h"

namespace fluxo {
namespace {

// The packing bound waits until the walks have made so many kicks, and then gets this share of
// their work. A step of it takes about as long as so many kicks, and so many more for each
// commodity and arc.
constexpr std::uint64_t kKicksBeforePacking = 30'000;
constexpr double kPackingShare = 0.25;
constexpr double kLeastKicksPerPackingStep = 15;
constexpr double kKicksPerPackedPair = 0.003;
// Nobody needs to know of a gap that is smaller still.
constexpr double kLeastGapToPack = 1e-3;

// The fewest demands that a routing within the limit steers, by the bound on a goal that puts that
// before cost.
double fewest_steered(const GoalSearch& search, const Problem& problem) {
  const double bound = search.relaxation().bound().value_or(0) / search.goal().steer_price;
  return std::max(0.0, std::ceil(bound - 2 * kCostToSteering)) +
         static_cast<double>(problem.idle_steered());
}

}  // namespace

Prover::Prover(Policy policy, const Problem& problem)
    : policy_(std::move(policy)), problem_(&problem) {
  if (problem.size() == 0) {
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
  const bool counts = policy_.objective == Objective::kSteered;
  double bound = objective->relaxation().bound().value();
  double limit = objective->goal().limit;
  double excess_allowance = objective->relaxation().excess_allowance();
  if (counts) {
    bound = fewest_steered(*objective, *problem_);
  } else if (objective->goal().steer_price > 0) {
    if (!uncharged_) {
      return;
    }
    bound = uncharged_->bound;
    limit = uncharged_->limit;
    excess_allowance = uncharged_->excess_allowance;
  }
  proof_.bound = unlimited_bound_.value_or(0);
  if (limit < kFitRatio || counts) {
    proof_.capped = {bound, limit};
  } else {
    proof_.fitting_bound = bound;
    proof_.overload_price = excess_allowance;
  }
  if (packing_ && packing_->limit() == kInfinity) {
    proof_.bound = std::max(*proof_.bound, packing_->bound());
  } else if (packing_ && packing_->limit() == limit && packing_->bound() > bound) {
    proof_.capped = {packing_->bound(), limit};
  }
}

void Prover::bound_without_steering(GoalSearch& objective, const Deadline& deadline) {
  const Goal& goal = objective.goal();
  Relaxation& relaxation = objective.relaxation();
  const std::optional<double> charged = relaxation.bound();
  const bool same_limit = uncharged_ && uncharged_->limit == goal.limit;
  if (goal.steer_price == 0 || goal.spares_steering || !charged ||
      (same_limit && uncharged_->charged == *charged)) {
    return;
  }
  if (const std::optional<double> bound = relaxation.bound_without_steering(deadline)) {
    if (!same_limit || *bound > uncharged_->bound) {
      uncharged_ = {*bound, goal.limit, *charged, relaxation.excess_allowance()};
    }
    uncharged_->charged = *charged;
  }
}

void Prover::bound_without_limit(GoalSearch& objective, const Figures& best,
                                 const Deadline& deadline) {
  const std::optional<double> bound = objective.relaxation().bound();
  if (bound && !unlimited_bound_ && policy_.objective != Objective::kSteered &&
      (!best.fits() || objective.goal().limit < kFitRatio || *bound <= 0)) {
    unlimited_bound_ = objective.relaxation().unlimited_bound(deadline);
  }
}

void Prover::bound_by_widths(const Assignment& best, const Deadline& deadline) {
  if (!widths_checked_) {
    // Unless the peak is the objective, it matters only above the ceiling.
    const double enough = policy_.minimises_peak() ? 0 : policy_.peak_limit();
    const double least =
        least_peak_by_one_demand(best, std::max(proof_.least_peak, enough), deadline);
    proof_.raise_least_peak(least > enough ? least : 0, policy_);
    widths_checked_ = !deadline.passed();
  }
}

void Prover::bound_by_packing(const GoalSearch& objective, const Figures& best, std::uint64_t kicks,
                              Team& team, const Deadline& deadline) {
  Goal goal = objective.goal();
  // Cost alone has no use for a bound that knows no limit.
  const bool overloaded = proof_.overloaded && !goal.curve.kinks.empty();
  const bool within_limit = best.max_utilization <= goal.limit && kicks > kKicksBeforePacking;
  if (policy_.minimises_peak() || !PackingBound::suits(*problem_) ||
      !(overloaded || within_limit) || deadline.passed() ||
      gap(best, &objective) < kLeastGapToPack) {
    return;
  }
  goal.limit = overloaded ? kInfinity : goal.limit;
  if (!packing_ || packing_->limit() != goal.limit) {
    packing_.emplace(*problem_, goal, objective.relaxation().prices(), team);
  }
  const double kicks_per_step =
      kLeastKicksPerPackingStep +
      kKicksPerPackedPair * static_cast<double>(problem_->size() * problem_->graph().arc_count());
  const auto due = std::max(
      packing_steps_,
      static_cast<std::size_t>(kPackingShare * static_cast<double>(kicks) / kicks_per_step));
  packing_->raise(objective_value(policy_, best), due - std::exchange(packing_steps_, due),
                  deadline);
}

void Prover::bound_peak(GoalSearch* objective, const Assignment& best, const Deadline& deadline) {
  bound_by_widths(best, deadline);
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

double Prover::gap(const Figures& figures, const GoalSearch* objective) const {
  const Summary summary = summarize(policy_, figures, proof_);
  const double proved = summary.gap().value_or(1);
  if (objective == nullptr || !uncharged_ || figures.max_utilization > objective->goal().limit ||
      objective->goal().limit < policy_.peak_limit() || proved <= 0) {
    return proved;
  }
  const double charges = objective->goal().steer_price *
                         static_cast<double>(figures.steered - problem_->idle_steered());
  const double open =
      summary.objective_value + charges - objective->relaxation().bound().value_or(0);
  return std::min(proved, open / summary.objective_value);
}

bool Prover::may_beat(const Figures& other, double min_gain, const GoalSearch* objective) const {
  if (problem_->size() == 0) {
    return false;
  }
  if (optimum_) {
    return better(policy_, *optimum_, other, min_gain);
  }
  const double share = 1 - std::max(min_gain, kClosedGap);
  const Summary summary = summarize(policy_, other, proof_);
  if (uncharged_ ? gap(other, objective) > 1 - share
                 : summary.lower_bound.value_or(-1) < summary.objective_value * share) {
    return true;
  }
  // No bound speaks of the later concerns.
  if (other.max_utilization > policy_.peak_limit() || policy_.objective == Objective::kBalance) {
    return true;
  }
  if (problem_->graph().steers() && policy_.objective != Objective::kSteered) {
    // What is left is the steering that breaks ties. Only at the peak does a bound speak of it.
    const bool bounded = policy_.minimises_peak() && objective != nullptr &&
                         objective->goal().limit >= other.max_utilization;
    const double fewest = bounded ? fewest_steered(*objective, *problem_) : 0;
    return static_cast<double>(other.steered) > fewest &&
           (policy_.minimises_peak() || min_gain == 0);
  }
  // What is left is the cost that breaks ties at the peak.
  return policy_.minimises_peak() &&
         (objective == nullptr || objective->goal().limit < other.max_utilization ||
          objective->relaxation().bound().value_or(-1) < other.cost * share);
}

}  // namespace fluxo

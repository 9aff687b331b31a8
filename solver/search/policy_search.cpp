#include "solver/search/policy_search.h"

#include <algorithm>

#include "solver/search/strategy/exhaustive.h"

namespace fluxo {
namespace {

// By then the plain search shows on which side of the ceiling it will end.
constexpr std::uint64_t kPlainSteps = 3;

}  // namespace

PolicySearch::PolicySearch(const Assignment& start, const Policy& policy, Team& team,
                           std::uint64_t seed, const WarmStart& warm_start)
    : policy_(policy.intact()),
      team_(&team),
      random_(seed),
      warm_weight_(warm_start.ceiling_weight),
      plain_(start, policy_, team, seed, warm_start),
      incumbent_(start, policy_),
      proof_(plain_.proof()) {}

void PolicySearch::offer(const Assignment& candidate) {
  plain_.offer(candidate);
  take(candidate);
}

bool PolicySearch::ceiling_in_the_way() const {
  return !minimises_congestion() && plain_.figures().congestion > policy_.congestion_limit();
}

void PolicySearch::step(Budget& budget) {
  if (!policy_.congestion_ceiling) {
    plain_.step(budget);
    take(plain_.best());
    proof_ = plain_.proof();
    return;
  }
  step_locally(budget);
  if (steps_ != kPlainSteps || optimal()) {
    return;
  }
  if (const std::optional<Assignment> optimum = solve_exhaustively(best(), policy_)) {
    take(*optimum);
    exhausted_ = !best().problem().may_split();
    if (exhausted_) {
      record_optimum(policy_, figures(), proof_);
    }
  }
}

void PolicySearch::step_locally(Budget& budget) {
  if (optimal()) {
    return;
  }
  ++steps_;
  const Search::Observer observer = [this](const Assignment& candidate) { take(candidate); };
  const bool known = warm_weight_ || plain_.steps() >= kPlainSteps || plain_.optimal();
  // No trial lowers the peak below that of the plain search, so that one goes on.
  const bool peak_turn = policy_.minimises_peak() && steps_ % 2 == 0 && !plain_.settled();
  if (plain_.steps() > 0 && known && ceiling_in_the_way() && !peak_turn) {
    if (!bisection_) {
      bisection_.emplace(policy_, plain_.best(), warm_weight_, *team_, random_.fork());
    }
    bisection_->step(best(), budget, observer);
    plain_.offer(best());
  } else {
    const double peak = plain_.figures().max_utilization;
    plain_.step_locally(budget, observer);
    if (bisection_ && plain_.figures().max_utilization < peak && ceiling_in_the_way()) {
      bisection_->set_above(plain_.best());
    }
  }
  gather_proof();
}

void PolicySearch::prove(const Deadline& deadline) {
  if (!bisection_ && !exhausted_) {
    plain_.prove(deadline);
    gather_proof();
  }
}

void PolicySearch::gather_proof() {
  proof_ = plain_.proof();
  if (bisection_) {
    bisection_->strengthen(figures(), proof_);
  } else if (minimises_congestion()) {
    proof_.least_congestion = plain_.summary().lower_bound.value_or(0);
  }
}

WarmStart PolicySearch::warm_start() const {
  WarmStart warm_start = plain_.warm_start();
  if (policy_.congestion_ceiling && ceiling_in_the_way()) {
    warm_start.ceiling_weight = bisection_ ? bisection_->weight() : warm_weight_;
  }
  return warm_start;
}

double PolicySearch::congestion_weight() const {
  return bisection_ ? bisection_->weight().value_or(1) : policy_.congestion_weight();
}

bool PolicySearch::may_beat(const Figures& other, double min_gain) const {
  if (exhausted_) {
    return better(policy_, figures(), other, min_gain);
  }
  const double share = 1 - std::max(min_gain, kClosedGap);
  const double limit = policy_.congestion_limit();
  if (other.congestion > limit &&
      (proof_.least_congestion <= limit || proof_.least_congestion < other.congestion * share)) {
    return true;
  }
  const Summary summary = summarize(policy_, other, proof_);
  if (bisection_ && other.fits() && other.max_utilization <= policy_.peak_limit() &&
      !policy_.minimises_peak()) {
    return summary.lower_bound.value_or(-1) < summary.objective_value * share;
  }
  return plain_.may_beat(other, min_gain);
}

bool PolicySearch::bound_settled() const {
  return optimal() || (bisection_ && ceiling_in_the_way() ? bisection_->bound_settled()
                                                          : plain_.bound_settled());
}

bool PolicySearch::settled() const {
  return optimal() ||
         (ceiling_in_the_way() ? bisection_ && bisection_->settled() : plain_.settled());
}

}  // namespace fluxo

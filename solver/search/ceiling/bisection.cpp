#include "solver/search/ceiling/bisection.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "solver/search/ceiling/path_relinking.h"

namespace fluxo {
namespace {

// A trial takes at most so many rounds, and one more after each trial that gains nothing.
constexpr std::uint64_t kFirstTrialRounds = 6;
// It ends sooner once its own gap is this share of the gap that it is meant to narrow.
constexpr double kTrialGapShare = 0.2;
// The bisection has settled after so many trials in a row without this relative gain.
constexpr double kNotableTrialGain = 1e-4;
constexpr int kIdleTrialsToSettle = 7;
// After a trial that gains nothing, the odds of the next blend are drawn from within this factor.
constexpr double kOddsSpread = 1.6;

}  // namespace

CeilingBisection::CeilingBisection(Policy policy, const Assignment& above,
                                   std::optional<double> first_weight, Team& team, Random random)
    : policy_(std::move(policy)),
      team_(&team),
      random_(random),
      above_(above),
      first_weight_(policy_.minimises_peak() ? std::nullopt : first_weight),
      rounds_(kFirstTrialRounds),
      milestone_(figures(above)) {}

void CeilingBisection::set_above(const Assignment& above) {
  above_ = above;
  above_is_new_ = true;
}

Policy CeilingBisection::next_policy(const Figures& best) {
  if (first_weight_) {
    weight_ = std::exchange(first_weight_, std::nullopt);
    return policy_.blended(std::max(*weight_, policy_.congestion_weight()));
  }
  if (!below_) {
    seeking_ = true;
    return policy_.blended(1);
  }
  const Figures high = figures(above_);
  const Figures low = figures(*below_);
  const double spread = idle_trials_ > 0 ? kOddsSpread : 1;
  const double odds = random_.around(
      std::max(0.0, low.cost - high.cost) / (high.congestion - low.congestion), spread);
  if (!policy_.minimises_peak()) {
    weight_ = std::max(odds / (1 + odds), policy_.congestion_weight());
    return policy_.blended(*weight_);
  }
  // Once both sides have the same peak, what is left is the cost that breaks ties.
  const bool tied = best.max_utilization < high.max_utilization * (1 + kNotableTrialGain);
  Policy policy = policy_.blended(tied ? odds / (1 + odds) : 1);
  const double between = std::exchange(above_is_new_, false)
                             ? high.max_utilization
                             : std::midpoint(high.max_utilization, low.max_utilization);
  policy.utilization_ceiling = std::min(tied ? limit_at(best.max_utilization) / kFitRatio : between,
                                        policy_.utilization_ceiling.value_or(1));
  return policy;
}

void CeilingBisection::begin_trial(const Assignment& best) {
  const Figures ours = figures(best);
  if (!below_ && ours.congestion <= policy_.congestion_limit()) {
    below_ = best;
  }
  seeking_ = false;
  const Policy policy = next_policy(ours);
  // Prices scale with the slopes that they are made of, so only a like blend's are of use.
  const double ratio = policy.blend_weight / warm_start_.congestion_weight;
  if (ratio > 0.5 && ratio < 2) {
    warm_start_.congestion_weight = policy.blend_weight;
  }
  trial_.emplace(below_.value_or(best), policy, *team_, random_.next(), warm_start_);
  trial_->offer(best);
  trial_->offer(above_);
}

// With s = (1 - w) / (1 - own), the trial's blend is s x objective + (w - s x own) x congestion.
void CeilingBisection::note_bound() {
  const Summary summary = trial_->summary();
  if (!summary.lower_bound) {
    return;
  }
  const double weight = trial_->policy().blend_weight;
  if (seeking_) {
    least_congestion_ = *summary.lower_bound;
  } else if (summary.fits() && !policy_.minimises_peak() && weight < 1) {
    const double own = policy_.congestion_weight();
    const double share = (1 - weight) / (1 - own);
    const double limit = policy_.congestion_limit();
    const double bound =
        (*summary.lower_bound * (1 - 1e-12) - (weight - share * own) * limit) / share;
    const double peak = std::max(policy_.peak_limit(), summary.max_utilization);
    if (bound > capped_.bound) {
      capped_ = {bound, peak, limit};
    }
  }
}

bool CeilingBisection::trial_done(const Figures& best) const {
  if (seeking_) {
    return best.congestion <= policy_.congestion_limit();
  }
  const Summary summary = trial_->summary();
  const double own_gap = summary.objective_value - summary.lower_bound.value_or(0);
  const double wanted =
      policy_.minimises_peak()
          ? std::abs(summary.congestion - policy_.congestion_limit())
          : (1 - trial_->policy().blend_weight) * (objective_value(policy_, best) - capped_.bound);
  const bool within_peak = summary.max_utilization <= trial_->policy().peak_limit();
  return trial_->steps() >= rounds_ || trial_->optimal() ||
         (within_peak && own_gap < kTrialGapShare * wanted);
}

void CeilingBisection::end_trial(const Assignment& best, const Deadline& deadline,
                                 const Search::Observer& observer) {
  if (trial_->figures().congestion > policy_.congestion_limit()) {
    above_ = trial_->best();
  } else {
    below_ = trial_->best();
  }
  warm_start_ = trial_->warm_start();
  trial_.reset();
  if (below_ && !policy_.minimises_peak()) {
    observer(relink_paths(*below_, above_, policy_, deadline));
    observer(relink_paths(best, above_, policy_, deadline));
  }
  if (const Figures ours = figures(best); better(policy_, ours, milestone_, kNotableTrialGain)) {
    milestone_ = ours;
    idle_trials_ = 0;
  } else {
    ++idle_trials_;
    ++rounds_;
  }
}

void CeilingBisection::step(const Assignment& best, Budget& budget,
                            const Search::Observer& observer) {
  if (!trial_) {
    begin_trial(best);
  }
  trial_->step(budget, observer);
  budget.take(1);
  note_bound();
  if (trial_done(figures(best))) {
    end_trial(best, budget.deadline, observer);
  }
}

void CeilingBisection::strengthen(const Figures& figures, Proof& proof) const {
  proof.least_congestion = least_congestion_;
  Proof ours = proof;
  ours.capped = capped_;
  if (summarize(policy_, figures, ours).lower_bound >
      summarize(policy_, figures, proof).lower_bound) {
    proof = ours;
  }
}

bool CeilingBisection::settled() const {
  return seeking_ && trial_ ? trial_->settled() : idle_trials_ >= kIdleTrialsToSettle;
}

}  // namespace fluxo

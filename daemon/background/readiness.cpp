#include "daemon/background/readiness.h"

#include <algorithm>

#include "solver/live/moves/move_limits.h"
#include "solver/model/concerns.h"

namespace fluxo {
namespace {

// The search's best is ready once so many rounds in a row have had no notable gain.
constexpr int kQuietRounds = 4;
// Rounds for the peak and for what breaks its ties take turns.
constexpr int kQuietPeakRounds = 10;
// Seconds until an overload is relieved by single moves, and until any hot arc is, by whatever has
// been found.
constexpr double kReliefWait = 0.02;
constexpr double kLongestHotWait = 0.3;
// While changes keep cutting the search short, what it has is published after so many seconds.
constexpr double kLongestWait = 0.15;
// A large gain waits at most so many seconds, if all that the bound leaves open is this share of
// it. For a larger share, the wait is longer in proportion.
constexpr double kLongestWaitForLittle = 0.5;
constexpr double kLittleOfGain = 0.05;
// The search for less steering goes on saving a few long after the objective has stopped gaining.
// A large gain in that waits only until so many rounds have had no gain of this size.
constexpr int kQuietSteeringRounds = 4;
constexpr double kLargeSteeringGain = 0.05;
// The peak swings with the noise on a few demands, which a sum averages out. So a gain in it of up
// to this many times the noise must last for a while.
constexpr double kNoisyPeakSwing = 3;
constexpr std::chrono::milliseconds kSwingWait{1500};

}  // namespace

ReadinessJudge::ReadinessJudge(Waits& waits, Figures first, Clock::time_point now)
    : waits_(&waits), start_(now), milestone_(first), large_milestone_(std::move(first)) {
  waits.for_search = waits.for_search.value_or(now);
}

void ReadinessJudge::note_round(const Policy& policy, const Figures& best, bool interrupted) {
  interrupted_ = interrupted;
  ++quiet_rounds_;
  if (gain(policy, best, milestone_, waits_->for_choice ? 1 : 0) > kNotableLiveGain) {
    milestone_ = best;
    quiet_rounds_ = 0;
  }
  ++rounds_of_small_gains_;
  if (gain(policy, best, large_milestone_, 0) > kWorthMovingAgain ||
      gain(policy, best, large_milestone_) > kLargeSteeringGain) {
    large_milestone_ = best;
    rounds_of_small_gains_ = 0;
  }
}

Readiness ReadinessJudge::readiness(const Prospect& prospect, Clock::time_point now) const {
  const Figures& published = prospect.published;
  const double waited =
      std::chrono::duration<double>(now - waits_->for_search.value_or(now)).count();
  const bool quiet =
      quiet_rounds_ >= (prospect.policy.minimises_peak() ? kQuietPeakRounds : kQuietRounds);
  const bool urgent = prospect.best.overload < (1 - kNotableLiveGain) * published.overload ||
                      prospect.best.hot_arcs < published.hot_arcs;
  // Under a stream of changes, the search may be cut short or simply outdated.
  const bool overdue = (interrupted_ || waits_->for_search < start_) && waited > kLongestWait;
  // A ceiling can wait longer than an overload.
  const bool due = interrupted_ || waited > (published.fits() ? kLongestHotWait : kReliefWait);
  // A limited budget is better spent on the search's moves than on single ones.
  const bool limited = prospect.policy.max_moves.has_value();
  const bool steering_quiet =
      prospect.best.steered > 0 && rounds_of_small_gains_ >= kQuietSteeringRounds &&
      gain(prospect.policy, prospect.best, published, 0) > kWorthMovingAgain;
  const bool mostly_found =
      prospect.gain > kWorthMovingAgain && waited > kLongestWaitForLittle &&
      prospect.gap / prospect.gain < kLittleOfGain * waited / kLongestWaitForLittle;
  if (quiet || prospect.exhausted || mostly_found || overdue || steering_quiet ||
      (urgent && (limited ? due : relieved_ && waited > kLongestHotWait))) {
    return Readiness::kAll;
  }
  return published.hot_arcs > 0 && due && !limited ? Readiness::kRelief : Readiness::kNone;
}

std::optional<Clock::time_point> ReadinessJudge::end_of_swing(const Prospect& prospect,
                                                              Clock::time_point now) {
  std::optional<Clock::time_point>& since = waits_->for_noise;
  const bool gains = prospect.gain > std::max(prospect.policy.min_gain, prospect.noise);
  if (prospect.noise == 0 || !prospect.policy.minimises_peak() || !gains) {
    if (interrupted_ || readiness(prospect, now) == Readiness::kAll) {
      since.reset();
    }
    return std::nullopt;
  }
  since = since.value_or(now);
  const Clock::time_point end = *since + kSwingWait;
  const bool real = prospect.gain > kNoisyPeakSwing * prospect.noise;
  return !real && now < end ? std::optional(end) : std::nullopt;
}

}  // namespace fluxo

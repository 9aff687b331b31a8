#pragma once

#include <memory>

#include "solver/search/strategy/goal_search.h"

namespace fluxo {

// The scale of the goals for the policy's objective. Where that is a sum over arcs, steering has
// the price of a move, so that a few large demands are steered sooner than many small ones.
Scale search_scale(const Assignment& start, const Policy& policy);

// The assignment with only the steering that pays under the policy, and within max_steered.
Assignment with_less_steering(Assignment assignment, const Policy& policy);

// The assignment with each steered commodity on the best list that it can have alone. The walks are
// poor at that where steering outweighs all cost.
Assignment with_better_lists(Assignment assignment, const Policy& policy, const Deadline& deadline);

// The search for the best routing within max_steered. No walk keeps to that, so it tries goals that
// charge for steering, and cuts what they find down to size. While the peak is the concern, it
// bisects for the lowest limit that so few demands can keep. Otherwise it adjusts the charge.
class CappedSearch {
 public:
  // Borrows the team. The policy has a max_steered.
  CappedSearch(Policy policy, Team& team, Random random)
      : policy_(std::move(policy)), team_(&team), random_(random) {}

  // `best` may change during an offer.
  void round(const Assignment& best, double least_peak, Budget& budget,
             const GoalSearch::Offer& offer);

  // The work per thread so far.
  std::uint64_t kicks() const { return past_kicks_ + (search_ ? search_->kicks() : 0); }

 private:
  void begin_trial(const Assignment& best, double least_peak);
  double next_limit(double peak, double least_peak);
  void end_trial();

  Policy policy_;
  Team* team_;
  Random random_;
  std::unique_ptr<GoalSearch> search_;
  std::uint64_t past_kicks_ = 0;
  // The trial's best, which may steer too many. Absent between trials.
  std::optional<Assignment> found_;
  int rounds_left_ = 0;
  bool for_peak_ = false;
  // The highest limit that has taken too many.
  double missed_limit_ = 0;
  double steer_price_ = 0;
};

}  // namespace fluxo

#pragma once

#include "solver/search/strategy/search.h"

namespace fluxo {

// Closes in on a ceiling on congestion from a routing above it and one below. Each trial searches
// the blend in which the two are equally good, or for max-utilization the least congestion at a
// peak between theirs, and replaces one of them.
class CeilingBisection {
 public:
  // Borrows the problem and the team. `above` is good but for its congestion. The first
  // trial has `first_weight`, if there is one.
  CeilingBisection(Policy policy, const Assignment& above, std::optional<double> first_weight,
                   Team& team, Random random);

  // One round. `best` is the best under the policy so far, and may change during an observation.
  void step(const Assignment& best, Budget& budget, const Search::Observer& observer);

  // Starts the side above the ceiling afresh.
  void set_above(const Assignment& above);

  // Adds what the trials have proved, if it says more about a routing with these figures.
  void strengthen(const Figures& figures, Proof& proof) const;
  // Of the last blend between the two sides.
  std::optional<double> weight() const { return weight_; }
  bool bound_settled() const { return idle_trials_ > 0 || settled(); }
  bool settled() const;

 private:
  Figures figures(const Assignment& assignment) const { return assignment.figures(policy_); }
  Policy next_policy(const Figures& best);
  void begin_trial(const Assignment& best);
  void note_bound();
  bool trial_done(const Figures& best) const;
  void end_trial(const Assignment& best, const Deadline& deadline,
                 const Search::Observer& observer);

  Policy policy_;
  Team* team_;
  Random random_;
  Assignment above_;
  bool above_is_new_ = true;
  std::optional<Assignment> below_;
  std::optional<double> first_weight_;
  std::optional<double> weight_;
  std::optional<Search> trial_;
  // Whether the trial looks for the least congestion, since no routing below the ceiling is known.
  bool seeking_ = false;
  WarmStart warm_start_;
  std::uint64_t rounds_;
  Proof::Capped capped_;
  double least_congestion_ = 0;
  Figures milestone_;
  int idle_trials_ = 0;
};

}  // namespace fluxo

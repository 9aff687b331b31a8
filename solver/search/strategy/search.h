#pragma once

#include <memory>

#include "solver/search/strategy/goal_search.h"
#include "solver/search/strategy/incumbent.h"
#include "solver/search/strategy/later_concerns.h"
#include "solver/search/strategy/patience.h"
#include "solver/search/strategy/prover.h"
#include "solver/search/strategy/steering.h"
#include "solver/search/strategy/warm_start.h"

namespace fluxo {

// The default search: it improves an assignment under a policy, round by round. It chooses the
// goal of each round, and leaves the bounds to a Prover and the stopping to a Patience.
class Search {
 public:
  // Is shown each routing that a round comes up with, once best() and proof() reflect it. For a
  // blend, these include the other good trades of cost against congestion that the round meets.
  using Observer = std::function<void(const Assignment&)>;

  // Borrows the start's problem and the team. It ignores a ceiling on congestion: see PolicySearch.
  Search(const Assignment& start, const Policy& policy, Team& team, std::uint64_t seed,
         const WarmStart& warm_start = {});

  // One round, or as much of one as the budget allows. The observer may empty the budget.
  void step(Budget& budget, const Observer& observer = nullptr);
  // The same without the exhaustive search that ends a tiny problem.
  void step_locally(Budget& budget, const Observer& observer = nullptr);
  // Gives a share of the work so far to a bound that helps no search. For callers who show the gap.
  void prove(const Deadline& deadline);
  // Takes a routing from elsewhere, if that is better.
  void offer(const Assignment& candidate);

  const Policy& policy() const { return policy_; }
  // Never worse than the start.
  const Assignment& best() const { return incumbent_.assignment(); }
  const Figures& figures() const { return incumbent_.figures(); }
  const Proof& proof() const { return prover_.proof(); }
  Summary summary() const { return summarize(policy_, figures(), proof()); }
  WarmStart warm_start() const;
  // What one more unit of load on each arc would add to the objective, besides the arc's cost, if
  // demands could split. Empty before the first round.
  PerArc<double> prices() const;
  std::uint64_t steps() const { return steps_; }
  // The work per thread so far.
  std::uint64_t kicks() const;

  // False once the bounds show that no routing beats `other` by more than `min_gain`.
  bool may_beat(const Figures& other, double min_gain) const;
  bool optimal() const;
  // The lower bound, raised by the gains that would not pay for their steering. It proves nothing.
  std::optional<double> within_reach() const;
  // Whether the bound is about as high as it will get.
  bool bound_settled() const;
  // Whether it is optimal, or has gone long without a gain.
  bool settled() const;

 private:
  // One round's budget and observer.
  struct Round {
    Budget& budget;
    const Observer& observer;
  };

  std::shared_ptr<const ForestShapes> trees() const;
  std::unique_ptr<GoalSearch> new_search(const Goal& goal, Aim aim, const PerArc<double>& prices);
  void run(GoalSearch& search, const Round& round);
  GoalSearch& main_search(const Goal& goal, Aim aim);
  void show(const Assignment& candidate, const Round& round);
  void show_with_less_steering(const Assignment& candidate, const Round& round);
  void note_bounds();
  void step_sum(double limit, const Round& round);
  void step_unfit(const Round& round);
  void step_peak(const Round& round);
  void lower_peak(const Round& round);
  void step_first_concerns(const Round& round);
  bool later_concerns_pressing() const;
  bool overload_will_stay() const;
  void step_later_concerns(const Round& round);
  bool misses_ceiling() const { return figures().max_utilization > policy_.peak_limit(); }
  bool ceiling_unreachable() const { return proof().rules_out(policy_.peak_limit()); }

  Policy policy_;
  Team* team_;
  Random random_;
  Scale scale_;
  Incumbent incumbent_;
  Prover prover_;
  Patience patience_;
  PerArc<double> warm_prices_;
  PerArc<double> warm_peak_prices_;
  std::shared_ptr<const ForestShapes> warm_trees_;
  // For the objective within the limit or the best peak; for max-utilization, the cost.
  std::unique_ptr<GoalSearch> main_;
  // For the least peak.
  std::unique_ptr<GoalSearch> peak_;
  double peak_ambition_;
  // For the least overload, whatever the objective.
  std::unique_ptr<GoalSearch> fit_;
  int fit_misses_ = 0;
  LaterConcerns later_;
  // Made once max_steered has been in the way.
  std::optional<CappedSearch> capped_;
  // The best when its lists were last improved one by one.
  Figures with_best_lists_;
  std::uint64_t steps_ = 0;
  // Of the searches that main_ has replaced.
  std::uint64_t past_kicks_ = 0;
};

}  // namespace fluxo

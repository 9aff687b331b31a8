#pragma once

#include <optional>

#include "solver/search/pursuit.h"

namespace fluxo {

// The prices that a search ended with, from which a search of a like problem starts faster.
struct WarmStart {
  // Names the prices' arcs.
  Arcs arcs;
  Objective objective = Objective::kCost;
  double congestion_weight = 0;
  // Empty if there are none.
  PerArc<double> prices;
  PerArc<double> peak_prices;
};

// The default search: it improves an assignment under a policy, round by round, and proves bounds.
class Search {
 public:
  // Borrows the start's problem and the team.
  Search(const Assignment& start, Policy policy, Team& team, std::uint64_t seed,
         const WarmStart& warm_start = {});

  // One round, or as much of one as the budget allows.
  void step(Budget& budget);

  // The same without the exhaustive search that ends a tiny problem.
  void step_locally(Budget& budget);

  // Never worse than the start.
  const Assignment& best() const { return best_; }
  const Figures& figures() const { return figures_; }
  const Proof& proof() const { return proof_; }
  WarmStart warm_start() const;

  // False once the bounds show that no routing beats `figures` by more than `min_gain`.
  bool may_beat(const Figures& figures, double min_gain) const;
  bool optimal() const;
  // Whether the bound is about as high as it will get.
  bool bound_settled() const;
  // Whether it is optimal, or has gone long without a gain.
  bool settled() const;

 private:
  Goal sum_goal() const;
  void offer(const Assignment& candidate);
  void step_sum(Budget& budget);
  void step_unfit(Budget& budget);
  void lower_overload(Budget& budget);
  void step_peak(Budget& budget);
  void lower_peak(Budget& budget);
  void prove_overload(const Deadline& deadline);
  bool minimises_peak() const { return policy_.objective == Objective::kMaxUtilization; }
  std::uint64_t kicks() const;

  Policy policy_;
  Team* team_;
  Random random_;
  Assignment best_;
  Figures figures_;
  Proof proof_;
  PerArc<double> warm_prices_;
  // Pursues the objective; for max-utilization, the ties at the best peak.
  std::optional<Pursuit> main_;
  std::optional<Pursuit> peak_;
  double peak_ambition_;
  std::optional<double> unlimited_bound_;
  std::optional<Pursuit> fit_;
  int fit_misses_ = 0;
  bool widths_checked_ = false;
  std::uint64_t steps_ = 0;
  // The last gain worth the name.
  Figures milestone_;
  std::uint64_t milestone_kicks_ = 0;
  std::uint64_t milestone_step_ = 0;
};

}  // namespace fluxo

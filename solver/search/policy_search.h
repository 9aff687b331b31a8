#pragma once

#include "solver/search/ceiling/bisection.h"
#include "solver/search/strategy/incumbent.h"

namespace fluxo {

// The search for a whole policy. That is one Search, unless a ceiling on congestion is in the way:
// then a CeilingBisection closes in on that. It knows only the intact network; survival/ goes on
// from its result.
class PolicySearch {
 public:
  // Borrows the start's problem and the team.
  PolicySearch(const Assignment& start, const Policy& policy, Team& team, std::uint64_t seed,
               const WarmStart& warm_start = {});

  // These are as in Search.
  void step(Budget& budget);
  void step_locally(Budget& budget);
  void prove(const Deadline& deadline);
  void offer(const Assignment& candidate);
  const Assignment& best() const { return incumbent_.assignment(); }
  const Figures& figures() const { return incumbent_.figures(); }
  const Proof& proof() const { return proof_; }
  WarmStart warm_start() const;
  PerArc<double> prices() const { return plain_.prices(); }
  bool may_beat(const Figures& other, double min_gain) const;
  bool optimal() const { return !may_beat(figures(), 0); }
  bool bound_settled() const;
  bool settled() const;

  // The share of congestion in the blend that leads to best().
  double congestion_weight() const;

 private:
  void take(const Assignment& candidate) { incumbent_.offer(candidate, policy_, *team_); }
  bool minimises_congestion() const {
    return !policy_.minimises_peak() && policy_.congestion_weight() == 1;
  }
  bool ceiling_in_the_way() const;
  void gather_proof();

  Policy policy_;
  Team* team_;
  Random random_;
  std::optional<double> warm_weight_;
  // Ignores the ceiling on congestion.
  Search plain_;
  std::optional<CeilingBisection> bisection_;
  Incumbent incumbent_;
  Proof proof_;
  std::uint64_t steps_ = 0;
  bool exhausted_ = false;
};

}  // namespace fluxo

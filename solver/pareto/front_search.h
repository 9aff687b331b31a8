#pragma once

#include "solver/pareto/breeder.h"
#include "solver/pareto/nsga2.h"
#include "solver/pareto/rebase.h"
#include "solver/pareto/seeder.h"

namespace fluxo {

// Works out the cost/congestion front of one network, in cycles that go deeper each time: a sweep
// of solved blends, then generations of NSGA-II for as long as they gain.
class FrontSearch {
 public:
  // Borrows the start's problem and the team. Of the policy, the curve and the ceiling on
  // utilisation count.
  FrontSearch(const Assignment& start, Policy policy, Team& team, std::uint64_t seed);

  // Whether this search would be of much use after that drift, and under that policy.
  bool suits(double drift, const Policy& policy) const;
  // Mends and admits the front of an earlier network, and goes on from where its search was. Call
  // it first.
  void inherit(const FrontSearch& earlier, double drift, const Deadline& deadline);
  // Admits a routing of the same problem.
  void offer(const Assignment& assignment);

  // One round of a blend's search, or one generation. Returns whether that completes a piece of
  // work, which a change of the network can then no longer undo.
  bool step(Budget& budget);

  const Problem& problem() const { return start_.problem(); }
  // By rising cost, and never empty.
  const std::vector<Individual>& front() const { return population_.front(); }
  const Proof& proof() const { return seeder_.proof(); }

  bool has_ends() const { return filled_ || seeder_.has_ends(); }
  // Whether the front is filled in from end to end.
  bool filled() const { return filled_; }
  // Whether a whole cycle has gained next to nothing. Further steps still go deeper.
  bool settled() const { return settled_; }
  // Whether no step can change it.
  bool final() const { return problem().size() == 0; }

 private:
  bool solve_blend(Budget& budget);
  void breed(Budget& budget);
  void end_cycle();

  Assignment start_;
  Policy policy_;
  Team* team_;
  Random random_;
  Seeder seeder_;
  Nsga2 population_;
  std::vector<Breeder> breeders_;
  // The front when this cycle began. None if that was on an earlier network.
  std::optional<std::vector<Figures>> before_cycle_;
  // In this cycle.
  std::size_t generations_ = 0;
  std::size_t idle_generations_ = 0;
  bool filled_;
  bool settled_;
};

}  // namespace fluxo

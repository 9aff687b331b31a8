#pragma once

#include "solver/pareto/breeder.h"
#include "solver/pareto/nsga2.h"
#include "solver/pareto/rebase.h"
#include "solver/pareto/seeder.h"
#include "solver/pareto/split_sweep.h"

namespace fluxo {

// Works out the cost/congestion front of one network, in cycles that go deeper each time: a sweep
// of solved blends, then generations of NSGA-II for as long as they gain.
class FrontSearch {
 public:
  // Borrows the start's problem and the team. Of the policy, the curve and the ceiling on
  // utilisation count. `routing` is the one that the problem was made from.
  FrontSearch(const Assignment& start, const Routing& routing, Policy policy, Team& team,
              std::uint64_t seed);

  // Whether this search would be of much use after that drift, and under that policy.
  bool suits(double drift, const Policy& policy) const;
  // Mends and admits the front of an earlier network, and goes on from where its search was. Call
  // it first. It frees each of the earlier routings as soon as it has the mended one.
  void inherit(FrontSearch&& earlier, double drift, const Deadline& deadline);
  // Admits a routing of the same problem.
  void offer(const Assignment& assignment);
  // Whether a few more steps will give a first front, or a much better one.
  bool sketching() const { return seeder_.sketching() && !seeder_.hopeless(); }
  // Whether it would begin sooner with take_start(), and has not begun.
  bool wants_start() const { return seeder_.sketching() && !seeder_.begun(); }
  // Takes what a search of the same problem has learnt, whose routing it has been offered. That
  // routing has this gap.
  void take_start(const WarmStart& warm_start, double gap) { seeder_.take_end(warm_start, gap); }

  // One round of a blend's search, or one generation. Returns whether that completes a piece of
  // work, which a change of the network can then no longer undo.
  bool step(Budget& budget);

  const Problem& problem() const { return start_.problem(); }
  // By rising cost, and never empty. All are of problem().
  const std::vector<Individual>& front() const { return population_.front(); }
  // The same, merged with the points that divide the demands in other ways.
  std::vector<Individual> points() const;
  const Proof& proof() const { return seeder_.proof(); }

  bool has_ends() const { return (filled_ || seeder_.has_ends()) && !lacks_split_ends(); }
  // Whether the front is filled in from end to end.
  bool filled() const { return filled_ && !lacks_split_ends(); }
  // Whether a whole cycle has gained next to nothing. Further steps still go deeper.
  bool settled() const { return settled_ && (!splits_ || splits_->done()); }
  // Whether no step can change it.
  bool final() const { return problem().size() == 0; }

 private:
  bool lacks_split_ends() const { return splits_ && splits_urgent_ && !splits_->has_ends(); }
  std::vector<Individual> give_up_front();
  bool solve_blend(Budget& budget);
  void fill_by_mixing();
  void breed(Budget& budget);
  void end_cycle();

  Assignment start_;
  Policy policy_;
  Team* team_;
  Random random_;
  Seeder seeder_;
  Nsga2 population_;
  std::vector<Breeder> breeders_;
  // Absent unless some demand may split.
  std::optional<SplitSweep> splits_;
  // False if other shares gained nothing on a network just like this one.
  bool splits_urgent_ = true;
  // The front when this cycle began. None if that was on an earlier network.
  std::optional<std::vector<Figures>> before_cycle_;
  // In this cycle.
  std::size_t generations_ = 0;
  std::size_t idle_generations_ = 0;
  bool filled_;
  bool settled_;
};

}  // namespace fluxo

#pragma once

#include <map>

#include "solver/pareto/individual.h"
#include "solver/run/budget.h"
#include "solver/run/random.h"

namespace fluxo {

// Finds points of the front that have shares of their own. NSGA-II cannot, since all its members
// are assignments of one problem. This searches the splits of one blend at a time: first the two
// ends, then always the blend that aims at the widest gap.
class SplitSweep {
 public:
  // Borrows the team. All points carry the demands that `start` carries.
  SplitSweep(Network network, Policy policy, Routing start, Team& team, Random random)
      : network_(std::move(network)),
        policy_(std::move(policy)),
        start_(std::move(start)),
        team_(&team),
        random_(random) {}

  // Solves one blend. Requires !done(). False if the deadline has cut that short.
  bool step(Budget& budget);

  bool has_ends() const { return solved_.size() >= 2; }
  bool done() const { return !next_weight(); }
  // Each keeps its own problem alive. It has none while the start's shares have always done best.
  const std::vector<Individual>& points() const { return points_; }

 private:
  struct Solved {
    Routing routing;
    Figures figures;
  };

  std::optional<double> next_weight() const;
  const Routing& best_start(const Policy& blend) const;
  Individual point_of(const Routing& routing) const;

  Network network_;
  Policy policy_;
  Routing start_;
  Team* team_;
  Random random_;
  // By the share of congestion in the blend.
  std::map<double, Solved> solved_;
  std::vector<Individual> points_;
};

}  // namespace fluxo

#pragma once

#include <vector>

#include "solver/run/team.h"
#include "solver/search/core/chain_walk.h"
#include "solver/search/response/descent.h"

namespace fluxo {

// Runs one iterated local search per thread on a core, each at its own temperature, and finishes
// each with a descent on the whole graph. The arcs' surcharges carry over from run to run.
class Walkers {
 public:
  struct Round {
    std::uint64_t kicks = 0;
    // The regret per tight arc of the best routing so far. It sets the temperatures.
    double unit = 0;
    double tight_arcs = 1;
    double typical_price = 1;
    // If infinite, every unit of excess costs the same: the goal's price.
    double least_surcharge = 0;
    bool leave_start = false;
    // How many trade-offs each walk may collect.
    std::size_t trade_offs = 0;
  };

  struct Result {
    Assignment best;
    std::vector<Assignment> trade_offs;
  };

  // Borrows the problem and the team.
  Walkers(const Problem& problem, const Goal& goal, Team& team)
      : team_(&team), descents_(team.size(), Descent(problem, goal)) {}

  // For a goal that differs only in its kinks and its limit.
  void set_goal(const Goal& goal);
  void reset_surcharges(const PerArc<double>& prices, double typical_price);

  // `core` has members, and was made from `start`.
  std::vector<Result> run(const Core& core, const Assignment& start, const Round& round,
                          Random& random, const Deadline& deadline);

  Descent& descent() { return descents_.front(); }

 private:
  Team* team_;
  std::vector<Descent> descents_;
  PerArc<double> surcharges_;
};

}  // namespace fluxo

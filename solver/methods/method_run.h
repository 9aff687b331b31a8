#pragma once

#include <functional>

#include "solver/methods/operators.h"
#include "solver/run/budget.h"
#include "solver/search/strategy/incumbent.h"

namespace fluxo {

// Runs the methods with one preset's operators, and keeps the best routing that they come up with.
// The default ILS is not among them: that is PolicySearch.
class MethodRun {
 public:
  // Is told of each new best, on the calling thread.
  using OnGain = std::function<void(const Figures&)>;

  // Borrows the start's problem, which has commodities, and the team.
  MethodRun(const Assignment& start, const Policy& policy, Preset preset,
            const Parameters& parameters, Team& team, Random random, OnGain on_gain);

  void construct(const Deadline& deadline);
  // These three go on from best(), so they need construct() or evolve() first.
  void descend_steepest(const Deadline& deadline);
  void descend_at_random(const Deadline& deadline);
  // One ILS by levels on each thread. Its descents stop after `descent_misses`.
  void iterate(std::size_t descent_misses, const Budget& budget);

  // The GA. A generation takes `kicks` of the budget. It also ends after `patience` generations
  // without a gain.
  void evolve(Budget budget, std::uint64_t kicks, std::size_t patience);

  const Assignment& best() const { return best_.value().assignment(); }

 private:
  // Whether it is the new best.
  bool offer(Assignment candidate);

  Assignment start_;
  Parameters parameters_;
  Fitness fitness_;
  Team* team_;
  Random random_;
  OnGain on_gain_;
  TeamOperators operators_;
  // Offers come while the team is at work.
  Team alone_{1};
  std::optional<Incumbent> best_;
};

}  // namespace fluxo

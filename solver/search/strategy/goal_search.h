#pragma once

#include <functional>

#include "solver/run/budget.h"
#include "solver/search/core/walkers.h"
#include "solver/search/strategy/elites.h"
#include "solver/search/strategy/tightening.h"

namespace fluxo {

// Whether a pass of its relaxation takes long enough to be noticed.
bool is_large(const Problem& problem);

// The search for one goal, in rounds that grow longer. A round tightens the relaxation while that
// still matters, pools paths at its prices, and runs an iterated local search on every thread.
class GoalSearch {
 public:
  // Is shown each assignment that a round comes up with.
  using Offer = std::function<void(const Assignment&)>;

  // Borrows the start's problem and the team.
  GoalSearch(const Assignment& start, const Goal& goal, Aim aim, Team& team, Random random);

  // For a goal that differs only in its kinks and its limit.
  void set_goal(const Goal& goal);

  // Goes on with the prices and the length of rounds that a search of a like goal had reached.
  void resume(const GoalSearch& earlier);
  // From now on, rounds also offer the other good trades of cost against congestion that they meet.
  void collect_trade_offs() { collects_trade_offs_ = true; }

  // `incumbent` may change during an offer. An offer that empties the budget ends the round.
  void round(const Assignment& incumbent, Budget& budget, const Offer& offer);

  // One walk from `start`, as long as the budget has kicks.
  void refine(const Assignment& start, Budget budget, const Offer& offer);

  Aim aim() const { return aim_; }
  const Goal& goal() const { return tightening_.goal(); }
  Relaxation& relaxation() { return tightening_.relaxation(); }
  const Relaxation& relaxation() const { return tightening_.relaxation(); }
  bool relaxed(const Assignment& incumbent) const { return tightening_.relaxed(incumbent); }
  // The work per thread so far, in kicks' worth.
  std::uint64_t kicks() const { return kicks_; }
  // About how many commodities had a choice in the last round.
  std::size_t choices() const { return choices_; }

 private:
  Assignment relax(const Assignment& incumbent, const Deadline& deadline, const Offer& offer);
  Assignment relieved(Assignment assignment, const Deadline& deadline);
  bool limit_out_of_reach() const;
  void explore(const Assignment& start, const Assignment& incumbent, Budget& budget,
               const Offer& offer);
  void recombine(const Assignment& incumbent, Budget& budget, const Offer& offer);
  double most_effort() const;
  Goal walk_goal() const;
  double least_surcharge(const Assignment& incumbent) const;
  // Returns how many commodities had a choice.
  double walk(const Assignment& start, const Assignment& incumbent, std::uint64_t kicks,
              double paths, const Deadline& deadline, const Offer& offer);

  const Problem* problem_;
  Aim aim_;
  Random random_;
  Tightening tightening_;
  Walkers walkers_;
  Elites elites_;
  // What one pass of the relaxation takes, and what the next round may, in kicks' worth of time.
  double pass_effort_;
  double effort_;
  std::uint64_t rounds_ = 0;
  std::uint64_t kicks_ = 0;
  std::size_t choices_;
  bool collects_trade_offs_ = false;
};

}  // namespace fluxo

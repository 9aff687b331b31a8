#pragma once

#include <cstdint>
#include <queue>
#include <vector>

#include "solver/live/moves/move_limits.h"
#include "solver/run/random.h"
#include "solver/search/response/descent.h"

namespace fluxo {

// Edits assignments by single moves, which it counts from one current assignment and weighs by a
// goal. A move gains nothing unless it gains more than `least_gain`, in the goal's unit. It borrows
// that assignment, the limits and the deadline.
class MoveChooser {
 public:
  MoveChooser(const Assignment& current, const Policy& policy, const Goal& goal, double least_gain,
              const MoveLimits& limits, const Deadline& deadline)
      : current_(&current),
        problem_(&current.problem()),
        limits_(&limits),
        deadline_(&deadline),
        limit_(goal.limit),
        least_gain_(least_gain),
        spares_(goal.spares_steering),
        most_steered_(policy.max_steered.value_or(~std::uint64_t{0})),
        response_(problem_->graph(), goal),
        descent_(*problem_, goal) {}

  // Takes back the moves that the limits bar.
  void drop_barred_moves(Assignment& next) const;
  // Takes back the moves that gain nothing.
  void drop_idle_moves(Assignment& next);
  // Takes back the moves that gain least, until `count` are left. This keeps moves that pay only
  // together.
  void keep_best_moves(Assignment& next, std::uint64_t count);
  // Gives those that move anyway their best path, and then makes the single moves that gain most,
  // until `count` commodities have moved.
  void fill_up(Assignment& next, std::uint64_t count);
  // Takes back one or two random moves, and makes as many random ones of the target's.
  void exchange(Assignment& next, const Assignment& target, Random& random) const;

 private:
  using Ranked = std::pair<double, CommodityId>;

  bool barred(CommodityId id, PathView path) const {
    Spread spread;
    return limits_->bars(problem_->demand(id), current_->footprint(id),
                         spread.of(problem_->graph(), path));
  }
  double loss_of_return(const Assignment& next, CommodityId id);
  // Leaves the move in path_.
  double gain_of_move(const Assignment& next, CommodityId id);
  // Then the first few that gain are enough to choose from.
  bool looks_at_largest_first() const;
  std::vector<CommodityId> worth_a_look(const Assignment& next) const;
  std::priority_queue<Ranked> gains(const Assignment& next, std::size_t enough);
  void add_best_moves(Assignment& next, std::uint64_t count);
  void polish(Assignment& next);

  const Assignment* current_;
  const Problem* problem_;
  const MoveLimits* limits_;
  const Deadline* deadline_;
  double limit_;
  double least_gain_;
  bool spares_;
  std::uint64_t most_steered_;
  BestResponse response_;
  Descent descent_;
  Path path_;
};

}  // namespace fluxo

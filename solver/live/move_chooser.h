#pragma once

#include <cstdint>
#include <queue>
#include <vector>

#include "solver/live/move_limits.h"
#include "solver/run/random.h"
#include "solver/search/descent.h"

namespace fluxo {

// Edits assignments by single moves, which it counts from one current assignment and weighs by a
// goal. It borrows that assignment, the limits and the deadline.
class MoveChooser {
 public:
  MoveChooser(const Assignment& current, const Goal& goal, const MoveLimits& limits,
              const Deadline& deadline)
      : current_(&current),
        problem_(&current.problem()),
        limits_(&limits),
        deadline_(&deadline),
        response_(problem_->graph(), goal),
        descent_(*problem_, goal) {}

  // Takes back the moves that enter a held arc.
  void keep_off_held(Assignment& next) const;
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
  // Moves commodities off the arcs that are above the goal's limit, and no others.
  void relieve(Assignment& next);

 private:
  using Ranked = std::pair<double, CommodityId>;

  bool enters_held(CommodityId id, PathView path) const {
    return limits_->enters_held((*current_)[id], path);
  }
  double loss_of_return(const Assignment& next, CommodityId id);
  // Leaves the move in path_.
  double gain_of_move(const Assignment& next, CommodityId id);
  std::priority_queue<Ranked> gains(const Assignment& next);
  void add_best_moves(Assignment& next, std::uint64_t count);
  void polish(Assignment& next);

  const Assignment* current_;
  const Problem* problem_;
  const MoveLimits* limits_;
  const Deadline* deadline_;
  BestResponse response_;
  Descent descent_;
  Path path_;
};

}  // namespace fluxo

#pragma once

#include "solver/model/assignment.h"
#include "solver/paths/path_finder.h"
#include "solver/run/deadline.h"
#include "solver/run/random.h"
#include "solver/segments/list_fitter.h"

namespace fluxo {

// Lowers the profile: the highest utilisation, then the second highest, and so on. A move that
// takes a commodity off an arc does so if it raises no other arc to where that one was. A
// perturbation makes a move that does raise one, and the descent then unloads the arcs that it has
// raised. The profile never gets worse.
class BalanceWalk {
 public:
  // Borrows the start's problem.
  BalanceWalk(const Assignment& start, Random random, Deadline deadline);

  // Each may search for about so many paths.
  // Single moves, always off the fullest arc that has one.
  void level_out(std::uint64_t searches);
  // Those, and then the iterated local search.
  void run(std::uint64_t searches);

  // These two make at most `count` moves, and choose each with more care.
  // Single moves, as in level_out().
  void make_best_moves(std::uint64_t count, std::uint64_t searches);
  // Perturbations of the fullest arc that can be unloaded at all, with their repairs.
  void make_swaps(std::uint64_t count, std::uint64_t searches);

  const Assignment& assignment() const { return assignment_; }

  // The steps of iterated_local_search().
  bool finished() const {
    return searches_ >= last_search_ || moves_left_ == 0 || deadline_.passed();
  }
  void perturb();
  void descend();
  bool acceptable() const;
  void keep();
  void undo();

 private:
  struct Step {
    CommodityId commodity{};
    SmallPath from;
  };
  struct Touch {
    ArcId arc{};
    double utilization = 0;
  };

  // The arcs with load, the fullest first.
  std::vector<ArcId> ranked_arcs() const;
  // Says whether it has made a move.
  bool sweep();
  ArcId arc_to_perturb();
  // Makes the best move that it finds in so many tries, and says whether there is one.
  bool unload(ArcId arc, std::size_t tries);
  // The arc's next commodity in turn that has not moved since keep(), or none.
  CommodityId next_crossing(ArcId arc);
  // Leaves in path_ a way round the arc that raises no arc to `level`. Returns the most that it
  // raises one to, or infinity if there is none.
  double find_way_round(CommodityId id, ArcId arc, double level, double spread);
  void move(CommodityId id, PathView path);

  const Problem* problem_;
  Assignment assignment_;
  Random random_;
  Deadline deadline_;
  PathFinder finder_;
  ListFitter fitter_;
  std::uint64_t searches_ = 0;
  std::uint64_t last_search_ = 0;
  // Whether unload() tries the largest commodities first, and compares all their moves.
  bool choosy_ = false;
  std::uint64_t moves_left_ = std::numeric_limits<std::uint64_t>::max();
  // For each arc, how many perturbations in a row have found no way round it.
  PerArc<std::uint8_t> dead_ends_;

  // The commodities on each arc, and some that have left it.
  PerArc<std::vector<CommodityId>> crossing_;
  PerArc<std::size_t> turn_;
  std::vector<ArcId> ranked_;

  // Since the last keep() or undo().
  std::vector<Step> steps_;
  std::vector<Touch> touched_;
  double kept_cost_;

  // The shares of the commodity at hand.
  PerArc<double> own_;
  Spread spread_;
  Path path_;
};

}  // namespace fluxo

#pragma once

#include <optional>

#include "solver/search/strategy/goal_search.h"

namespace fluxo {

// A smaller relative gain in the peak or the strain is not worth a dearer routing.
inline constexpr double kLeastSpreadingGain = 1e-3;

// Lowers the peak and the strain of an overload, by single moves that add none. The goal is the
// objective within capacity.
Assignment spread_by_moves(Assignment assignment, const Goal& goal, const Deadline& deadline);

// Spreads an overload by a relaxation that puts a price on strain. Unlike single moves, that passes
// load along chains of full arcs, and moves the traffic whose detours cost least.
class Spreader {
 public:
  // Borrows the start's problem and the team. The goal is the objective within capacity, and the
  // prices are those of a search for the objective.
  Spreader(const Assignment& start, const Goal& goal, const PerArc<double>& prices, Team& team);

  // Offers a routing with no more overload than the incumbent, if it finds one, and says whether
  // that has become the incumbent. Attempts become rarer for as long as the peak hardly falls.
  bool attempt(const Assignment& incumbent, const Deadline& deadline,
               const GoalSearch::Offer& offer);

 private:
  std::optional<Assignment> rounded(const Assignment& incumbent, const Deadline& deadline);

  Goal goal_;
  Relaxation relaxation_;
  int passes_since_rounding_ = 0;
  // How many attempts the next miss will leave out, and how many are still to be left out.
  std::uint64_t pause_ = 0;
  std::uint64_t waiting_ = 0;
};

}  // namespace fluxo

#pragma once

#include <optional>

#include "solver/bound/packing_bound.h"
#include "solver/search/strategy/goal_search.h"

namespace fluxo {

// A gap below this is closed: the fit tolerance alone leaves one of about 1e-9.
inline constexpr double kClosedGap = 1e-8;

// Turns what a search's relaxations have found into a Proof for its policy.
class Prover {
 public:
  // Borrows the problem.
  Prover(Policy policy, const Problem& problem);

  const Proof& proof() const { return proof_; }

  // Each of these takes the searches that exist, and null for the others.
  void note_bounds(const GoalSearch* objective, std::initializer_list<const GoalSearch*> peaks);
  // Bounds the routings that exceed the objective's limit too, if any such matter.
  void bound_without_limit(GoalSearch& objective, const Figures& best, const Deadline& deadline);
  // Bounds the objective, if its search also charges a little for steering.
  void bound_without_steering(GoalSearch& objective, const Deadline& deadline);
  // Works on the bound for whole commodities, in proportion to the kicks that the searches have
  // made. note_bounds() takes it in.
  void bound_by_packing(const GoalSearch& objective, const Figures& best, std::uint64_t kicks,
                        Team& team, const Deadline& deadline);
  // Bounds the peak by each demand's widest path, unless it has done so.
  void bound_by_widths(const Assignment& best, const Deadline& deadline);
  // Looks for a proof that the ceiling, or capacity, is out of reach.
  void bound_peak(GoalSearch* objective, const Assignment& best, const Deadline& deadline);
  // For the best of all routings.
  void note_optimum(const Figures& optimum);

  // The share of the objective that a search may yet gain on these figures, or 1 if that is not
  // known. Where it charges for steering, a gain counts only after that charge.
  double gap(const Figures& figures, const GoalSearch* objective) const;
  // False once no routing can beat `other` by more than `min_gain`.
  bool may_beat(const Figures& other, double min_gain, const GoalSearch* objective) const;

 private:
  Policy policy_;
  const Problem* problem_;
  Proof proof_;
  std::optional<Figures> optimum_;
  std::optional<double> unlimited_bound_;
  // For a search that charges a little for steering: what its prices proved at which limit, when
  // its own bound stood at `charged`.
  struct Uncharged {
    double bound = 0;
    double limit = 0;
    double charged = 0;
    double excess_allowance = 0;
  };
  std::optional<Uncharged> uncharged_;
  std::optional<PackingBound> packing_;
  std::size_t packing_steps_ = 0;
  bool widths_checked_ = false;
};

}  // namespace fluxo

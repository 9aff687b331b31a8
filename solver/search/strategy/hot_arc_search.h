#pragma once

#include <memory>

#include "solver/search/strategy/goal_search.h"
#include "solver/search/strategy/spreader.h"

namespace fluxo {

// Where some arcs stay hot, that is above capacity or the ceiling, this pursues the concerns that
// come next: the peak, strain, the load above the ceiling, and the objective. It keeps what the
// earlier ones have won by searching a copy of the problem in which each hot arc is just wide
// enough for its load, so that no routing within the limit there makes one hotter.
class HotArcSearch {
 public:
  // Borrows the team.
  HotArcSearch(Policy policy, Team& team, Random random)
      : policy_(std::move(policy)), team_(&team), random_(random) {}

  // In all three, `best` may change during an offer.
  // For an overload that is likely to stay. The prices are those of a search for the objective.
  // Says whether `best` is now the routing that it has offered.
  bool spread(const Assignment& best, const PerArc<double>& prices, const Deadline& deadline,
              const GoalSearch::Offer& offer);
  // Lowers the peak and the strain of an overload, and then the load above the ceiling, by single
  // moves.
  void descend(const Assignment& best, const Deadline& deadline,
               const GoalSearch::Offer& offer) const;
  void round(const Assignment& best, Budget& budget, const GoalSearch::Offer& offer);

  // The work per thread so far.
  std::uint64_t kicks() const;

 private:
  // A search on a widened problem. It lasts for as long as the hot arcs' loads do.
  struct Stage {
    std::unique_ptr<const Problem> problem;
    std::unique_ptr<GoalSearch> search;
  };

  Goal objective_goal(const Problem& problem, double limit) const;
  // The least load above the ceiling, each unit at this price, within the peak and capacity.
  Goal ceiling_goal(const Assignment& best, double price) const;
  void run(Stage& stage, const PerArc<double>& capacities, const Goal& goal, const Assignment& best,
           Budget& budget, const GoalSearch::Offer& offer);

  Policy policy_;
  Team* team_;
  Random random_;
  std::unique_ptr<Spreader> spreader_;
  // For the load above the ceiling; for bringing all but the hopeless arcs below it; and for the
  // objective with all hot arcs as they are.
  Stage ceiling_;
  Stage hopeful_;
  Stage objective_;
};

}  // namespace fluxo

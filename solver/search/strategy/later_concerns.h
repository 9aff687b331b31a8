#pragma once

#include "solver/search/strategy/hot_arc_search.h"

namespace fluxo {

// What is left to do once the overload or the peak is as low as it will get: the concerns that
// follow it around arcs that stay hot, or for kBalance the rest of the profile.
class LaterConcerns {
 public:
  // Borrows the team.
  LaterConcerns(const Policy& policy, Team& team, Random random)
      : policy_(policy), team_(&team), random_(random), hot_(policy, team, random_.fork()) {}

  // Whether they are at stake in a routing with these figures.
  bool matter(const Figures& figures) const;

  // In all three, `best` may change during an offer.
  // For an overload that is likely to stay. The prices are those of a search for the objective.
  void spread(const Assignment& best, const PerArc<double>& prices, const Deadline& deadline,
              const GoalSearch::Offer& offer);
  // Makes single moves, unless `best` is what it has left.
  void descend(const Assignment& best, const Deadline& deadline, const GoalSearch::Offer& offer);
  void round(const Assignment& best, Budget& budget, const GoalSearch::Offer& offer);

  // The work per thread so far.
  std::uint64_t kicks() const { return balance_kicks_ + hot_.kicks(); }

 private:
  bool balances() const { return policy_.objective == Objective::kBalance; }
  void balance(const Assignment& best, Budget& budget, const GoalSearch::Offer& offer);

  Policy policy_;
  Team* team_;
  Random random_;
  HotArcSearch hot_;
  // The loads that the last descent or round has left.
  PerArc<double> left_;
  double balance_effort_ = 0;
  std::uint64_t balance_kicks_ = 0;
};

}  // namespace fluxo

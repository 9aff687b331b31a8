#pragma once

#include <deque>

#include "solver/run/budget.h"
#include "solver/run/team.h"
#include "solver/survival/survival_walk.h"

namespace fluxo {

// A walk for each thread, with the best routes that any has met. They work in rounds, and trade
// only between those, so the result does not depend on their timing.
class WalkTeam {
 public:
  class Member {
   public:
    Member(const SurvivalProblem& problem, Random random)
        : walk(problem, random), best(walk.standing()), problem_(&problem) {}

    // Keeps the walk's routes if they are its best.
    void note();
    // Kicks until the budget ends, or no case is hot. Returns whether it is the latter.
    bool cool(Budget& budget);
    // Kicks until the budget ends.
    void roam(Budget& budget);

    SurvivalWalk walk;
    // Of the walk's kept routes.
    Standing best;
    // By what share its next target lies below its best.
    double step = 0;

   private:
    const SurvivalProblem* problem_;
  };

  // Borrows the problem and the team.
  WalkTeam(const SurvivalProblem& problem, Team& team, std::uint64_t seed);

  // How many walks the problem's size allows.
  static std::size_t size_for(const SurvivalProblem& problem, const Team& team);

  const Member& leader() const { return members_[leader_]; }
  const Standing& best() const { return leader().best; }
  const std::deque<Member>& members() const { return members_; }

  // Has each member work with a round's share of the budget, and then take the best routes.
  void round(Budget& budget, const std::function<void(Member&, Budget&)>& work);
  // Has only the leader work.
  void alone(const std::function<void(Member&)>& work);
  // Puts every walk on the best routes, with weights of 1.
  void restart();

 private:
  void share_the_best();

  const SurvivalProblem* problem_;
  Team* team_;
  std::deque<Member> members_;
  std::size_t leader_ = 0;
};

// The relative gain of `a` in the first concern in which the two differ. It is not above 0 unless
// `a` is better.
double gain(const SurvivalProblem& problem, const Standing& a, const Standing& b);

}  // namespace fluxo

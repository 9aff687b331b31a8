#pragma once

#include <span>
#include <vector>

#include "solver/search/core/core_loads.h"

namespace fluxo {

// A choice for every member of a core, and a chain of tentative moves on top of it that can be
// kept, in part, or undone. It also remembers the best choice that was ever kept.
class Chain {
 public:
  struct Touched {
    CoreArcId arc{};
    double first_excess = 0;
    double first_regret = 0;
    // Set by the search once it has found no move that helps this arc.
    bool spent = false;
  };

  struct ArcUser {
    MemberId member{};
    // Its place in Core::hops().
    std::uint32_t hop = 0;
  };

  // Borrows both, and puts the core's start on the loads.
  Chain(const Core& core, CoreLoads& loads);

  OptionId choice(MemberId member) const { return choice_[member]; }
  // Whether the member has moved in this chain.
  bool moved(MemberId member) const { return moved_in_[member] == number_; }
  // The members that crossed the arc when the chain began.
  std::span<const ArcUser> users(CoreArcId arc) const { return users_[arc]; }
  std::span<Touched> touched() { return touched_; }

  // The change in cost and charges after all moves so far, and after their best first few.
  double delta() const { return delta_; }
  double best_delta() const { return best_delta_; }

  // To another option, of a member that has not moved in this chain.
  void move(OptionId to);
  // Keeps the moves up to best_delta(), and starts a new chain.
  void keep();
  // Takes all moves back, and starts a new chain.
  void undo();

  // Of the kept choice, between chains. Value and cost are relative to the start's.
  const Core::Choice& kept() const { return choice_; }
  bool fits() const { return overloaded_ == 0; }
  double value() const { return value_; }
  double cost() const { return cost_; }
  double excess() const { return excess_; }

  // Makes the kept choice the best, even if it is not.
  void forget_best();
  // By least excess, then by the goal's value.
  const Core::Choice& best() const { return best_; }
  bool best_fits() const { return best_excess_ == 0; }

 private:
  struct Step {
    MemberId member;
    OptionId from;
    OptionId to;
  };

  void carry(OptionId option, double volume);
  void join_arcs(OptionId option);
  void leave_arcs(OptionId option);
  void note_best();
  void restart();

  const Core* core_;
  CoreLoads* loads_;
  Core::Choice choice_;
  IdVector<CoreArcId, std::vector<ArcUser>> users_;
  // Per hop of a chosen option, its place among the arc's users.
  std::vector<std::uint32_t> places_;

  std::uint64_t number_ = 1;
  IdVector<MemberId, std::uint64_t> moved_in_;
  IdVector<CoreArcId, std::uint64_t> touched_in_;
  std::vector<Step> steps_;
  std::vector<Touched> touched_;
  double delta_ = 0;
  double best_delta_ = kInfinity;
  std::size_t best_length_ = 0;

  // Of the kept choice.
  double value_ = 0;
  double cost_ = 0;
  double excess_ = 0;
  int overloaded_ = 0;
  Core::Choice best_;
  double best_value_ = 0;
  double best_excess_ = 0;
  // Members whose choice may differ from best_. Once it is longer than that, all may.
  std::vector<MemberId> changed_;
};

}  // namespace fluxo

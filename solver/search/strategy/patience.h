#pragma once

#include <cstdint>

#include "solver/model/concerns.h"

namespace fluxo {

// Decides when a search has gone long enough without a gain to be called settled.
class Patience {
 public:
  static constexpr std::uint64_t kRounds = 6;

  // A search's work so far, per thread.
  struct Work {
    std::uint64_t rounds = 0;
    std::uint64_t kicks = 0;
  };

  // What is left to gain.
  struct Prospects {
    // How many commodities have a choice.
    std::size_t choices = 0;
    // The proved gap, or 1 if that does not cover the concern at hand.
    double gap = 1;
    // How many goals share the rounds.
    std::uint64_t goals = 1;
  };

  explicit Patience(Figures start) : milestone_(std::move(start)) {}

  // Takes the figures of a new best.
  void note(const Policy& policy, const Figures& best, const Work& work);
  bool spent(const Work& work, const Prospects& prospects) const;

 private:
  // The last gain worth the name.
  Figures milestone_;
  Work milestone_work_;
};

}  // namespace fluxo

#pragma once

#include <vector>

#include "solver/search/core/core.h"

namespace fluxo {

// The choices within the limit that a walk passes through, and that none of the others beats in
// both cost and congestion. A walk for one blend so finds the points of the front around its
// optimum, even those that no blend would choose.
class TradeOffs {
 public:
  // Keeps at most `most`, which may be 0: those with the lowest value.
  TradeOffs(std::size_t most, double cost_weight) : most_(most), cost_weight_(cost_weight) {}

  struct Entry {
    double cost = 0;
    // The part of the goal's value that is not cost.
    double rest = 0;
    Core::Choice choice;
  };

  // `kicks` is the walk's work so far, of which copying may take only a small part.
  void consider(double cost, double value, const Core::Choice& choice, std::uint64_t kicks);
  // By rising cost.
  const std::vector<Entry>& entries() const { return entries_; }

 private:
  std::size_t most_;
  double cost_weight_;
  std::vector<Entry> entries_;
  std::uint64_t copied_ = 0;
};

}  // namespace fluxo

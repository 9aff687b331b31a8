#pragma once

#include "solver/model/change.h"
#include "solver/model/limits.h"
#include "solver/model/network.h"

namespace fluxo {

// The most that the daemon agrees to hold.
struct NetworkLimits {
  std::size_t nodes = 100'000;
  std::size_t arcs = 1'000'000;
  std::size_t demands = 5'000'000;
  std::size_t name_bytes = kLongestName;
  double quantity = kLargestQuantity;

  // Each throws an InputError that names the flag.
  void check_counts(std::size_t node_count, std::size_t arc_count, std::size_t demand_count) const;
  void check(const Network& network) const;
  // Only for what has changed, so that a network that is over a lowered limit can still be edited.
  void check(const Network& before, const Network& after, const Touched& touched) const;
};

}  // namespace fluxo

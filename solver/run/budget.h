#pragma once

#include <cmath>
#include <cstdint>
#include <limits>

#include "solver/run/deadline.h"

namespace fluxo {

// What a search may still spend. With no time in the deadline, it decides by counts alone, and so
// gives the same result every time.
struct Budget {
  static constexpr std::uint64_t kUnlimited = std::numeric_limits<std::uint64_t>::max();

  Deadline deadline;
  // Perturbations per thread.
  std::uint64_t kicks = kUnlimited;

  bool exhausted() const { return kicks == 0 || deadline.passed(); }

  // Takes up to `wanted` kicks, and returns how many.
  std::uint64_t take(std::uint64_t wanted) {
    const std::uint64_t taken = std::min(wanted, kicks);
    kicks -= taken;
    return taken;
  }

  // Calls work(budget) with this share of what is left, and takes off what it spends.
  template <class Work>
  void lend(double share, Work work) {
    const std::uint64_t lent =
        kicks > kUnlimited / 2
            ? kicks
            : static_cast<std::uint64_t>(std::ceil(share * static_cast<double>(kicks)));
    Budget own{deadline.share(share), lent};
    work(own);
    take(lent - own.kicks);
  }
};

// Whether the budget allows one more kick, which it then takes. It seldom looks at the clock, since
// that takes about as long as a quick kick.
inline bool take_kick(Budget& budget) {
  constexpr std::uint64_t kKicksPerLook = 16;
  return (budget.kicks % kKicksPerLook != 0 || !budget.deadline.passed()) && budget.take(1) == 1;
}

}  // namespace fluxo

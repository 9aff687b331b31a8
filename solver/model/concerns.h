#pragma once

#include "solver/model/figures.h"

// The order of concerns, among routings that carry the same demands:
//
//   0. Steered demands beyond max_steered.
//   1. If the objective is the peak, a peak above capacity. For kBalance, the whole profile; with a
//      ceiling on congestion or failures, only its part above capacity or the ceiling on
//      utilisation.
//   2. Overload.
//   3. A peak above capacity or the ceiling on utilisation; strain; the load above that ceiling.
//   4. Congestion above its ceiling.
//   5. If the policy survives failures: unprotected demands. With a ceiling on failures, or the
//      worst utilisation as the objective, then that figure and the excess under failures.
//   6. The objective.
//   7. Ties: the fewest steered demands, and then, unless the objective is a sum over arcs, cost.
//      Last come the worst utilisation and the excess, if they have not come before.
//
// Survival counts only if both routings have its figures.
namespace fluxo {

// What `a` gains over `b`, relatively: its largest gain in any concern before the first in which it
// is worse. That is 0 unless `a` is better. It is infinite if `a` also brings an arc back within
// capacity or the ceiling, or comes to meet the ceiling on congestion, so that no hopeless arc
// dwarfs the others. A gain in the k-th utilisation of a profile counts 1 / k^2, and one in what
// breaks ties counts `tie_weight`. With a weight of 0, the objective kSteered does not count
// either.
double gain(const Policy& policy, const Figures& a, const Figures& b, double tie_weight = 1);

inline bool better(const Policy& policy, const Figures& a, const Figures& b, double min_gain = 0) {
  return gain(policy, a, b) > min_gain;
}

// The relative gain that one demand's move, or its steering, must bring among so many demands.
double least_gain_per_demand(const Policy& policy, std::size_t demands);

// Whether `a` overloads fewer arcs than `b`, and has not just moved that overload to others.
bool ends_an_overload(const Figures& a, const Figures& b);

// Concerns 2 and 3 alone, with `limit` as the highest peak that meets the ceiling. Negative if `a`
// does better, positive if `b` does, and else 0.
int compare_fit(const Figures& a, const Figures& b, double limit);

}  // namespace fluxo

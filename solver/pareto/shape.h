#pragma once

#include <span>
#include <vector>

#include "solver/model/figures.h"

namespace fluxo {

// All of these take a front by rising cost, with at least one point.

// The point that lies farthest below the line between the ends, with both axes scaled to their
// range. From there on, a gain in one objective costs more than it is worth in the other.
std::size_t knee_of(std::span<const Figures> front);

// How much cost a unit less of congestion takes.
inline double odds_between(const Figures& a, const Figures& b) {
  return (b.cost - a.cost) / (a.congestion - b.congestion);
}

// The share of congestion in the blend that makes `a` and the dearer `b` equally good.
double weight_between(const Figures& a, const Figures& b);

// For each point, the blend whose optimum it is. A point that is no blend's optimum gets the blend
// of the two on either side that are. The cheap end has 0, and the other 1.
std::vector<double> blend_weights(std::span<const Figures> front);

// By what share `after` has more hypervolume. Infinite if it is nearer to fitting within `limit`.
double hypervolume_gain(const std::vector<Figures>& before, const std::vector<Figures>& after,
                        double limit);

}  // namespace fluxo

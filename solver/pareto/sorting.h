#pragma once

#include <span>
#include <vector>

#include "solver/model/figures.h"

namespace fluxo {

// Less overload dominates. At equal overload, `a` must be no worse in cost and in congestion, and
// better in one.
bool dominates(const Figures& a, const Figures& b);

// The points' positions, front by front. Nothing dominates a point of the first front; nothing
// outside that dominates one of the second, and so on.
std::vector<std::vector<std::size_t>> sort_into_fronts(std::span<const Figures> points);

// For each member of a front, how far apart its two neighbours are, summed over cost and congestion
// as shares of the front's range. Infinite for the ends.
std::vector<double> crowding_distances(std::span<const Figures> points,
                                       std::span<const std::size_t> front);

// The area of cost x congestion that the points dominate, up to `corner`.
double hypervolume(std::vector<Figures> points, const Figures& corner);

}  // namespace fluxo

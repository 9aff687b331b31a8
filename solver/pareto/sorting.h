#pragma once

#include <span>
#include <vector>

#include "solver/model/concerns.h"

namespace fluxo {

// The better one by compare_fit() dominates. Where they are equal in that, `a`
// must be no worse in cost and in congestion, and better in one.
bool dominates(const Figures& a, const Figures& b, double limit = kFitRatio);

// The points' positions, front by front. Nothing dominates a point of the first front; nothing
// outside that dominates one of the second, and so on.
using Fronts = std::vector<std::vector<std::size_t>>;
Fronts sort_into_fronts(std::span<const Figures> points, double limit = kFitRatio);

// Sorts by cost and congestion alone. Each point then drops penalty x overload fronts, rounded up.
Fronts sort_with_penalty(std::span<const Figures> points, double penalty);

// The first front alone, by rising cost, and with only the first of equal points.
std::vector<std::size_t> non_dominated(std::span<const Figures> points, double limit = kFitRatio);

// For each member of a front, how far apart its two neighbours are, summed over cost and congestion
// as shares of the front's range. Infinite for the ends.
std::vector<double> crowding_distances(std::span<const Figures> points,
                                       std::span<const std::size_t> front);

// The area of cost x congestion that the points dominate, up to `corner`.
double hypervolume(std::vector<Figures> points, const Figures& corner);

}  // namespace fluxo

#pragma once

#include "solver/methods/operators.h"
#include "solver/pareto/individual.h"

namespace fluxo {

// Which neighbours of a front's members the dissertation's refinements try.
struct Neighbourhood {
  // They differ in so many paths: each number from the first to the last, in turn.
  std::size_t least_paths = 1;
  std::size_t most_paths = 1;
  // For each number and member, the search ends with so many different ones within the limit, or
  // after so many others in a row.
  std::size_t neighbours = 0;
  std::size_t misses = 0;
};

// The neighbours that neither a member nor another neighbour dominates. `front` is by rising cost.
std::vector<Individual> better_neighbours(std::span<const Individual> front,
                                          const Neighbourhood& neighbourhood, const Policy& policy,
                                          TeamOperators& operators, Team& team, Random& random,
                                          const Deadline& deadline);

}  // namespace fluxo

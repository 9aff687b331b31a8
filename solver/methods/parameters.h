#pragma once

#include <cstddef>
#include <cstdint>

#include "solver/model/problem.h"

namespace fluxo {

// The last three are baselines, which ignore the policy and the limits on time.
enum class Method : std::uint8_t {
  kConstruct,
  kDescent,
  kRandomDescent,
  kIls,
  kGa,
  kGaIls,
  kShortestPath,
  kCspf,
  kIgp
};

// The operators that a method works with: ones that know the arcs' prices, or the random ones of
// Mourão's dissertation.
enum class Preset : std::uint8_t { kDefault, kClassic };

// How a random descent picks the demand to reroute. kStaged goes through the other three as its
// misses mount.
enum class DemandChoice : std::uint8_t { kRandom, kLeastChanged, kOverloaded, kStaged };

enum class Refinement : std::uint8_t { kNone, kNeighbours, kLevels, kBoth };

// docs/algorithms.md explains each, and gives its name in the dissertation.
struct Parameters {
  // The random walk and the random descent.
  std::size_t redraws = 0;
  double penalty = 0;
  std::size_t descent_misses = 0;
  DemandChoice demand_choice = DemandChoice::kRandom;

  // The ILS; for the front, the refinement by levels.
  std::size_t levels = 0;
  std::size_t level_misses = 0;
  std::size_t ils_descent_misses = 0;

  // The GA; for the front, its first phase.
  std::size_t population = 0;
  std::size_t generations = 0;
  // As a share of the population.
  double children = 0.5;
  double mutation_rate = 0.3;
  std::size_t mutated_genes = 0;
  std::size_t swapped_genes = 0;

  // The front alone.
  std::size_t collected = 0;
  double infeasible_rate = 0;
  std::size_t front_population = 2;
  std::size_t front_generations = 0;
  double front_penalty = 0;
  Refinement refinement = Refinement::kBoth;
  std::size_t trials = 0;
  std::size_t neighbours = 0;
  std::size_t neighbour_misses = 0;
};

// The dissertation has a set for each of six sizes. Those of the size nearest to the problem's.
Parameters classic_parameters(const Problem& problem, Method method);
Parameters classic_front_parameters(const Problem& problem);

Parameters default_parameters(const Problem& problem);

// A population is held in memory whole.
inline constexpr std::size_t kLargestPopulation = 10'000;
// Throws an InputError for a value out of range.
void check_parameters(const Parameters& parameters);

}  // namespace fluxo

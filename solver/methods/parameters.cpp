#include "solver/methods/parameters.h"

#include <array>
#include <limits>

#include "solver/model/limits.h"

namespace fluxo {
namespace {

// The figures of Mourão (2009), a row for each group of instances: 48, 192 and 320 demands, each on
// 96 and then on 320 arcs.
template <class Row>
using ByGroup = std::array<Row, 6>;

struct GaRow {
  std::size_t generations, population, descent_misses, mutated_genes;
  double penalty;
};
// Table 5.1.
constexpr ByGroup<GaRow> kGa{{{200, 300, 300, 10, 1e5},
                              {200, 100, 100, 10, 1e5},
                              {100, 160, 100, 40, 5e4},
                              {80, 120, 60, 40, 5e4},
                              {80, 100, 100, 64, 5e4},
                              {70, 80, 40, 64, 4e4}}};

struct IlsRow {
  std::size_t level_misses, levels, descent_misses;
  double penalty;
};
// Table 5.6.
constexpr ByGroup<IlsRow> kIls{{{200, 20, 300, 5e4},
                                {100, 15, 200, 5e4},
                                {80, 15, 150, 3e4},
                                {60, 15, 100, 3e4},
                                {70, 15, 100, 3e4},
                                {50, 15, 80, 3e4}}};
// Table 5.11.
constexpr ByGroup<IlsRow> kIlsAfterGa{{{200, 15, 200, 1e5},
                                       {150, 15, 100, 1e5},
                                       {100, 15, 200, 5e4},
                                       {60, 15, 100, 5e4},
                                       {50, 15, 150, 5e4},
                                       {50, 15, 50, 4e4}}};

struct FirstPhaseRow {
  std::size_t population, generations, descent_misses, collected;
  double children = 0.5;
};
// Table 6.1. The mutated genes are those of Table 5.1.
constexpr ByGroup<FirstPhaseRow> kFirstPhase{{{300, 150, 300, 350},
                                              {140, 100, 100, 150},
                                              {300, 200, 180, 250},
                                              {300, 150, 120, 250},
                                              {240, 150, 100, 250},
                                              {200, 150, 100, 250, 1.0 / 3}}};

struct FrontRow {
  std::size_t population, generations, neighbour_misses, trials, level_misses;
};
// Tables 6.2 to 6.4.
constexpr ByGroup<FrontRow> kFront{{{300, 150, 500, 20, 50},
                                    {100, 150, 100, 20, 40},
                                    {200, 100, 300, 15, 50},
                                    {200, 100, 300, 15, 50},
                                    {200, 100, 150, 15, 40},
                                    {200, 100, 150, 15, 40}}};

// The dissertation names these two, and gives no value.
Parameters unstated(const Problem& problem) {
  return {.redraws = 3, .swapped_genes = problem.size() / 2};
}

// The borders are the geometric means of the groups' sizes.
std::size_t group_of(const Problem& problem) {
  const std::size_t demands = (problem.size() > 96 ? 1U : 0U) + (problem.size() > 248 ? 1U : 0U);
  return 2 * demands + (problem.network().arcs().size() > 175 ? 1U : 0U);
}

}  // namespace

Parameters classic_parameters(const Problem& problem, Method method) {
  const GaRow& ga = kGa.at(group_of(problem));
  const IlsRow& ils = (method == Method::kGaIls ? kIlsAfterGa : kIls).at(group_of(problem));
  const bool genetic = method == Method::kGa || method == Method::kGaIls;
  Parameters parameters = unstated(problem);
  parameters.penalty = genetic ? ga.penalty : ils.penalty;
  parameters.descent_misses = genetic ? ga.descent_misses : ils.descent_misses;
  parameters.levels = ils.levels;
  parameters.level_misses = ils.level_misses;
  parameters.ils_descent_misses = ils.descent_misses;
  parameters.population = ga.population;
  parameters.generations = ga.generations;
  parameters.mutated_genes = ga.mutated_genes;
  return parameters;
}

Parameters classic_front_parameters(const Problem& problem) {
  const FirstPhaseRow& first = kFirstPhase.at(group_of(problem));
  const FrontRow& front = kFront.at(group_of(problem));
  Parameters parameters = classic_parameters(problem, Method::kGa);
  parameters.descent_misses = first.descent_misses;
  parameters.demand_choice = DemandChoice::kStaged;
  parameters.population = first.population;
  parameters.generations = first.generations;
  parameters.children = first.children;
  parameters.collected = first.collected;
  parameters.infeasible_rate = 0.05;
  parameters.front_population = front.population;
  parameters.front_generations = front.generations;
  parameters.front_penalty = 150;
  parameters.trials = front.trials;
  parameters.neighbours = 70;
  parameters.neighbour_misses = front.neighbour_misses;
  parameters.levels = 15;
  parameters.level_misses = front.level_misses;
  return parameters;
}

Parameters default_parameters(const Problem& problem) {
  // After so many misses, a demand that could gain has most likely been drawn.
  return {.descent_misses = 5 * problem.size(),
          .population = 12,
          .generations = std::numeric_limits<std::size_t>::max(),
          .mutated_genes = 3,
          .swapped_genes = problem.size() / 2};
}

void check_parameters(const Parameters& parameters) {
  checked_between("population", static_cast<double>(parameters.population), 2, kLargestPopulation);
  checked_between("front_population", static_cast<double>(parameters.front_population), 2,
                  kLargestPopulation);
  checked_between("children", parameters.children, 0, 1);
  checked_between("mutation_rate", parameters.mutation_rate, 0, 1);
  checked_between("infeasible_rate", parameters.infeasible_rate, 0, 1);
  checked_quantity("penalty", parameters.penalty);
  checked_quantity("front_penalty", parameters.front_penalty);
}

}  // namespace fluxo

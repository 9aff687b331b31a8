#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solver/model/assignment.h"
#include "solver/pareto/sorting.h"

namespace fluxo {

struct Individual {
  std::shared_ptr<const Assignment> assignment;
  Figures figures;
  // Tells it from all others that its population has ever had.
  std::uint64_t serial = 0;

  static Individual of(Assignment assignment, const Policy& policy) {
    assignment.recount();
    const Figures figures = assignment.figures(policy);
    return {std::make_shared<const Assignment>(std::move(assignment)), figures};
  }
};

inline std::vector<Figures> figures_of(std::span<const Individual> individuals) {
  std::vector<Figures> figures;
  figures.reserve(individuals.size());
  for (const Individual& individual : individuals) {
    figures.push_back(individual.figures);
  }
  return figures;
}

inline bool any_dominates(std::span<const Individual> individuals, const Figures& figures,
                          double limit) {
  return std::ranges::any_of(
      individuals, [&](const Individual& one) { return dominates(one.figures, figures, limit); });
}

// Requires an individual.
inline const Individual& best_under(const Policy& policy, std::span<const Individual> individuals) {
  return *std::ranges::min_element(individuals, [&](const Individual& a, const Individual& b) {
    return better(policy, a.figures, b.figures);
  });
}

}  // namespace fluxo

#include "solver/pareto/classic_front.h"

#include "solver/methods/classic_operators.h"
#include "solver/methods/genetic.h"

namespace fluxo {

ClassicFront::ClassicFront(const Assignment& start, Policy policy, const Parameters& parameters,
                           Team& team, Random random, OnProgress on_progress)
    : start_(start),
      policy_(std::move(policy)),
      parameters_(parameters),
      overload_(Fitness::of_overload(start, policy_)),
      team_(&team),
      random_(random),
      on_progress_(std::move(on_progress)),
      population_({.size = parameters.front_population,
                   .children = (parameters.front_population + 1) / 2,
                   .limit = policy_.peak_limit(),
                   .penalty = parameters.front_penalty}) {
  while (operators_.size() < team.size()) {
    operators_.push_back(
        std::make_unique<ClassicOperators>(start.problem(), overload_, parameters));
  }
}

void ClassicFront::collect(Budget budget) {
  std::size_t collected = 0;
  std::vector<Individual> fresh;
  std::optional<Assignment> nearest;
  const auto consider = [&](const Assignment& routing) {
    const double overload = overload_(routing);
    if (overload == 0 || random_.chance(parameters_.infeasible_rate)) {
      fresh.push_back(Individual::of(routing, policy_));
      ++collected;
    }
    if (!nearest || overload < overload_(*nearest)) {
      nearest = routing;
    }
  };
  // With no chance for routings that do not fit, enough might never come.
  const auto wants_more = [&] {
    return collected < parameters_.collected && parameters_.infeasible_rate > 0;
  };
  Genetic genetic(start_, overload_, parameters_, operators_, *team_, random_.fork());
  genetic.populate(budget.deadline, consider);
  for (std::size_t done = 0;
       (done < parameters_.generations || wants_more()) && !budget.exhausted(); ++done) {
    genetic.generation(budget.deadline, consider);
    population_.admit(std::exchange(fresh, {}));
    budget.take(1);
    on_progress_(nearest->figures(policy_));
  }
  fresh.push_back(Individual::of(nearest.value(), policy_));
  population_.admit(std::move(fresh));
}

void ClassicFront::evolve(Budget budget) {
  const auto breed = [&](const Individual& mother, const Individual& father, Random& random,
                         std::size_t member) -> std::optional<Individual> {
    if (budget.deadline.passed()) {
      return std::nullopt;
    }
    Assignment child =
        cross(*mother.assignment, *father.assignment, parameters_.swapped_genes, random);
    if (random.chance(parameters_.mutation_rate)) {
      mutate(child, parameters_.mutated_genes, *operators_[member], random);
    }
    return Individual::of(std::move(child), policy_);
  };
  for (std::size_t done = 0; done < parameters_.front_generations && !budget.exhausted(); ++done) {
    population_.generation(breed, *team_, random_);
    budget.take(1);
    on_progress_(front().front().figures);
  }
}

void ClassicFront::refine(const Neighbourhood& neighbourhood, Budget& budget) {
  for (std::size_t done = 0; done < parameters_.trials && !budget.exhausted(); ++done) {
    population_.admit(better_neighbours(front(), neighbourhood, policy_, operators_, *team_,
                                        random_, budget.deadline));
    budget.take(1);
    on_progress_(front().front().figures);
  }
}

void ClassicFront::refine_by_neighbours(Budget budget) {
  refine({1, 1, parameters_.neighbours, parameters_.neighbour_misses}, budget);
}

void ClassicFront::refine_by_levels(Budget budget) {
  refine({2, parameters_.levels + 1, parameters_.neighbours, parameters_.level_misses}, budget);
}

}  // namespace fluxo

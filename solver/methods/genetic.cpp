#include "solver/methods/genetic.h"

#include <algorithm>

namespace fluxo {

Genetic::Genetic(Assignment start, Fitness fitness, const Parameters& parameters,
                 TeamOperators& operators, Team& team, Random random)
    : start_(std::move(start)),
      fitness_(std::move(fitness)),
      parameters_(parameters),
      operators_(&operators),
      team_(&team),
      random_(random) {}

void Genetic::populate(const Deadline& deadline, const Offer& offer) {
  const auto founder = [&](Operators& operators, Random& random) {
    Assignment assignment = construct(start_, operators, random, deadline);
    operators.descend(assignment, random, deadline);
    return assignment;
  };
  add(parameters_.population, founder, deadline, offer);
}

void Genetic::generation(const Deadline& deadline, const Offer& offer) {
  const auto child = [&](Operators& operators, Random& random) {
    const Assignment& mother = random.pick(members_).assignment;
    const Assignment& father = random.pick(members_).assignment;
    Assignment assignment = cross(mother, father, parameters_.swapped_genes, random);
    if (random.chance(parameters_.mutation_rate)) {
      mutate(assignment, parameters_.mutated_genes, operators, random);
    } else {
      operators.descend(assignment, random, deadline);
    }
    return assignment;
  };
  const auto count =
      static_cast<std::size_t>(parameters_.children * static_cast<double>(parameters_.population));
  add(std::max<std::size_t>(count, 1), child, deadline, offer);
}

void Genetic::add(std::size_t count, const std::function<Assignment(Operators&, Random&)>& make,
                  const Deadline& deadline, const Offer& offer) {
  const std::uint64_t seed = random_.next();
  std::vector<std::optional<Assignment>> made(count);
  // Operators keep state, so each thread has a fixed share, and a seed gives one result.
  team_->split(count, 1, [&](std::size_t first, std::size_t last, std::size_t member) {
    for (std::size_t i = first; i < last && (!deadline.passed() || (i == 0 && members_.empty()));
         ++i) {
      Random random = Random(seed + i).fork();
      made[i] = make(*(*operators_)[member], random);
      made[i]->recount();
    }
  });
  std::erase(made, std::nullopt);
  while (members_.size() + made.size() > parameters_.population) {
    members_.pop_back();
  }
  for (std::optional<Assignment>& assignment : made) {
    offer(*assignment);
    members_.push_back({fitness_(*assignment), std::move(*assignment)});
  }
  std::ranges::stable_sort(members_, {}, &Member::fitness);
}

}  // namespace fluxo

#pragma once

#include <functional>

#include "solver/methods/operators.h"

namespace fluxo {

// The genetic algorithm, in which a gene is one commodity's path. The caller supplies the
// operators.
class Genetic {
 public:
  // Is shown each new individual, on the calling thread.
  using Offer = std::function<void(const Assignment&)>;

  // Borrows the start's problem, which has commodities, the operators and the team.
  Genetic(Assignment start, Fitness fitness, const Parameters& parameters, TeamOperators& operators,
          Team& team, Random random);

  // Constructs and descends the first population.
  void populate(const Deadline& deadline, const Offer& offer);
  // Crosses parents that are drawn uniformly. A child is mutated or else descended, and the
  // children replace the worst members.
  void generation(const Deadline& deadline, const Offer& offer);

 private:
  struct Member {
    double fitness;
    Assignment assignment;
  };

  // Replaces the worst members, where there is no room, with `count` that `make` makes.
  void add(std::size_t count, const std::function<Assignment(Operators&, Random&)>& make,
           const Deadline& deadline, const Offer& offer);

  Assignment start_;
  Fitness fitness_;
  Parameters parameters_;
  TeamOperators* operators_;
  Team* team_;
  Random random_;
  // Best first.
  std::vector<Member> members_;
};

}  // namespace fluxo

#pragma once

#include <map>
#include <optional>

#include "solver/pareto/nsga2.h"
#include "solver/search/descent.h"

namespace fluxo {

// The fast operators of NSGA-II: crossover, mutation, and repair by descent. A workspace for one
// thread, which borrows the problem.
class Breeder {
 public:
  Breeder(const Problem& problem, Curve congestion);

  // None if the deadline has passed.
  std::optional<Individual> breed(const Individual& mother, const Individual& father,
                                  Random& random, const Deadline& deadline);

 private:
  void cross(const Assignment& father, Random& random, Assignment& child);
  void mutate(Random& random, Assignment& child);
  Descent& descent_near(double weight, const Figures& figures, Random& random);

  const Problem* problem_;
  Curve congestion_;
  // By the logarithm of the odds of congestion against cost.
  std::map<int, Descent> descents_;
  PathFinder finder_;
  std::vector<CommodityId> changed_;
  Path path_;
};

}  // namespace fluxo

#pragma once

#include <map>
#include <optional>

#include "solver/pareto/individual.h"
#include "solver/run/random.h"
#include "solver/search/response/descent.h"

namespace fluxo {

// The default operators of NSGA-II: crossover, mutation, and repair by descent. A workspace for one
// thread, which borrows the problem. A `weight` is the share of congestion in the blend that a
// routing stands for.
class Breeder {
 public:
  Breeder(const Problem& problem, Policy policy);

  // None if the deadline has passed.
  std::optional<Individual> breed(const Individual& mother, const Individual& father, double weight,
                                  Random& random, const Deadline& deadline);

  // Brings a routing back within the limit after a change. The displaced commodities first get
  // their best response.
  Individual mend(Assignment assignment, std::span<const CommodityId> displaced, double weight,
                  const Deadline& deadline);

 private:
  // Leaves the new way in path_, and says whether there is one.
  bool mutate(const Assignment& child, CommodityId id, Random& random);
  Individual individual_of(Assignment assignment, double weight) const;
  void cross(const Assignment& father, Random& random, Assignment& child);
  // `spread` multiplies the blend's odds. `limit` comes before the policy's ceiling.
  Descent& descent_for(double weight, double spread, const Figures& figures, double limit);

  const Problem* problem_;
  Policy policy_;
  // By the odds of congestion against cost that their guides were drawn for.
  std::map<double, Descent> descents_;
  PathFinder finder_;
  ListFitter fitter_;
  std::vector<CommodityId> changed_;
  Path path_;
};

}  // namespace fluxo

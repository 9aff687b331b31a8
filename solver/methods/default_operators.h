#pragma once

#include "solver/methods/operators.h"
#include "solver/search/response/response.h"
#include "solver/search/strategy/goal_search.h"

namespace fluxo {

// The default operators: a new path is a best response, and the local search is a short walk of
// chains at the arcs' prices.
class DefaultOperators final : public Operators {
 public:
  // Borrows the start's problem.
  DefaultOperators(const Assignment& start, Fitness fitness);

  bool first_path(CommodityId id, const PerArc<double>& loads, Random& random, Path& path) override;
  bool neighbour(const Assignment& assignment, CommodityId id, Random& random, Path& path) override;
  bool mutant(const Assignment& assignment, CommodityId id, Random& random, Path& path) override;
  void descend(Assignment& assignment, Random& random, const Deadline& deadline) override;

 private:
  GoalSearch& search_for(const Assignment& assignment, Random& random);

  const Problem* problem_;
  Fitness fitness_;
  Response response_;
  PathFinder finder_;
  Team alone_{1};
  std::optional<GoalSearch> search_;
};

}  // namespace fluxo

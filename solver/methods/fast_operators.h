#pragma once

#include "solver/methods/operators.h"
#include "solver/search/response/response.h"
#include "solver/search/strategy/pursuit.h"

namespace fluxo {

// The default operators: a new path is a best response, and the local search is a short walk of
// chains at the arcs' prices.
class FastOperators final : public Operators {
 public:
  // Borrows the start's problem.
  FastOperators(const Assignment& start, Fitness fitness);

  bool first_path(CommodityId id, const PerArc<double>& loads, Random& random, Path& path) override;
  bool neighbour(const Assignment& assignment, CommodityId id, Random& random, Path& path) override;
  bool mutant(const Assignment& assignment, CommodityId id, Random& random, Path& path) override;
  void descend(Assignment& assignment, Random& random, const Deadline& deadline) override;

 private:
  Pursuit& pursuit_for(const Assignment& assignment, Random& random);

  const Problem* problem_;
  Fitness fitness_;
  Response response_;
  PathFinder finder_;
  Team alone_{1};
  std::optional<Pursuit> pursuit_;
};

}  // namespace fluxo

#pragma once

#include "solver/methods/descents.h"
#include "solver/methods/random_walk.h"

namespace fluxo {

// The dissertation's operators: every path is a random walk, and the local search is the random
// descent.
class ClassicOperators final : public Operators {
 public:
  // Borrows the problem.
  ClassicOperators(const Problem& problem, Fitness fitness, const Parameters& parameters)
      : fitness_(std::move(fitness)), parameters_(parameters), walk_(problem, parameters.redraws) {}

  bool first_path(CommodityId id, const PerArc<double>& loads, Random& random,
                  Path& path) override {
    return walk_.draw(id, {}, loads, random, path);
  }
  bool neighbour(const Assignment& assignment, CommodityId id, Random& random,
                 Path& path) override {
    return walk_.draw(id, assignment[id], assignment.loads(), random, path);
  }
  bool mutant(const Assignment& assignment, CommodityId id, Random& random, Path& path) override {
    return neighbour(assignment, id, random, path);
  }
  void descend(Assignment& assignment, Random& random, const Deadline& deadline) override {
    random_descent(assignment, fitness_, *this, parameters_, random, deadline);
  }

 private:
  Fitness fitness_;
  Parameters parameters_;
  RandomWalk walk_;
};

}  // namespace fluxo

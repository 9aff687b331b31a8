#pragma once

#include <vector>

#include "solver/pareto/breeder.h"
#include "solver/pareto/front.h"
#include "solver/pareto/seeder.h"

namespace fluxo {

// Works out the cost/congestion front of one network: NSGA-II, seeded with solved blends.
class FrontSearch {
 public:
  // Borrows the team. `start` is valid for the network.
  FrontSearch(const Network& network, Routing start, Policy policy, Team& team, std::uint64_t seed);

  // One seed or one generation. Returns whether the front has gained.
  bool step(Budget& budget);

  bool has_ends() const { return problem_.size() == 0 || seeder_.has_ends(); }
  // Whether the front is filled in from end to end.
  bool seeded() const { return problem_.size() == 0 || generations_ > 0; }
  // Whether generations have stopped gaining. Further steps also solve the blends for longer.
  bool settled() const;
  // Whether no step can change it.
  bool final() const { return problem_.size() == 0; }

  // By rising cost, and never empty.
  std::vector<Figures> points() const;
  Front front() const;

 private:
  Individual individual(const Assignment& assignment) const;

  Routing base_;
  Policy policy_;
  Team* team_;
  Random random_;
  Problem problem_;
  Assignment start_;
  Seeder seeder_;
  Nsga2 population_;
  std::vector<Breeder> breeders_;
  std::size_t generations_ = 0;
  std::size_t idle_generations_ = 0;
};

}  // namespace fluxo

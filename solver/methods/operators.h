#pragma once

#include <memory>
#include <vector>

#include "solver/methods/fitness.h"
#include "solver/methods/parameters.h"
#include "solver/run/deadline.h"
#include "solver/run/random.h"

namespace fluxo {

// What a preset plugs into the methods. A workspace for one problem and one thread.
class Operators {
 public:
  Operators() = default;
  virtual ~Operators() = default;
  Operators(const Operators&) = delete;
  Operators& operator=(const Operators&) = delete;

  // Each of the three writes a path for the commodity, or returns false.

  // For a commodity that the loads do not include.
  virtual bool first_path(CommodityId id, const PerArc<double>& loads, Random& random,
                          Path& path) = 0;
  // One that a descent should try.
  virtual bool neighbour(const Assignment& assignment, CommodityId id, Random& random,
                         Path& path) = 0;
  // One that need not be good.
  virtual bool mutant(const Assignment& assignment, CommodityId id, Random& random, Path& path) = 0;

  // The local search.
  virtual void descend(Assignment& assignment, Random& random, const Deadline& deadline) = 0;
};

// One for each member of a team.
using TeamOperators = std::vector<std::unique_ptr<Operators>>;

// Gives the commodities a first path one after another, in random order. Those that get none by
// the deadline keep their path in `start`.
Assignment construct(const Assignment& start, Operators& operators, Random& random,
                     const Deadline& deadline);

// `count` different commodities, or all, in random order.
std::vector<CommodityId> draw_commodities(const Problem& problem, std::size_t count,
                                          Random& random);

// Gives so many different commodities a mutant path.
void mutate(Assignment& assignment, std::size_t count, Operators& operators, Random& random);

// Uniform crossover: the mother's paths, but the father's for so many commodities.
Assignment cross(Assignment mother, const Assignment& father, std::size_t count, Random& random);

}  // namespace fluxo

#pragma once

#include "solver/search/response/construct.h"
#include "tests/solver/networks.h"

namespace fluxo::testing {

// A random network as the searches see it, with every commodity on its cheapest path.
struct RandomProblem {
  RandomProblem(Random& random, const Shape& shape, std::size_t threads = 1)
      : team(threads),
        network(random_network(random, shape)),
        routing(ShortestPaths(network, team).routing()),
        problem(network, Policy(), routing),
        start(problem, routing, team) {}

  Team team;
  Network network;
  Routing routing;
  Problem problem;
  Assignment start;
};

// By turns cost alone, Fortz and Thorup's congestion, and a blend with any curve and limit. Excess
// is cheap enough that its price does not hide the rest in rounding.
inline Goal goal_by_turns(std::uint64_t turn, Random& random) {
  constexpr double kExcessPrice = 1e4;
  if (turn % 3 == 0) {
    return {.cost_weight = 1, .excess_price = kExcessPrice};
  }
  if (turn % 3 == 1) {
    return {.curve = CongestionCurve(), .excess_price = kExcessPrice};
  }
  return {.cost_weight = random.uniform(),
          .curve = random_curve(random),
          .limit = 0.5 + 0.5 * random.uniform(),
          .excess_price = kExcessPrice};
}

}  // namespace fluxo::testing

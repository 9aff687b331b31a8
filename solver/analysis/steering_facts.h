#pragma once

#include "solver/analysis/obstacle.h"

namespace fluxo {

// How a segment list spreads a demand.
struct SpreadFacts {
  struct Share {
    ArcId arc{};
    double share = 0;
    // With the demand spread in this way.
    double utilization = 0;
  };

  Path segments;
  // Each comes after those that lead to it within its segment.
  std::vector<Share> shares;
  // Per unit of the demand's volume.
  double cost = 0;
  // Of its slowest path.
  double delay_ms = 0;
  double max_utilization = 0;
};

// The list leads between the ends of the demand, which is routed, on a graph that steers.
SpreadFacts spread_facts(const Situation& situation, DemandId demand, PathView list);

// Why a steered demand does not take the IGP's own route, whose facts these are.
std::vector<Obstacle> reasons_to_steer(const Situation& situation, DemandId demand,
                                       const SpreadFacts& igp);

// Why a demand stays on the IGP's own route, whose facts these are, although that crosses a drain
// or a hot arc. Empty if it crosses neither.
std::vector<Obstacle> reasons_not_to_steer(const Situation& situation, DemandId demand,
                                           const SpreadFacts& igp);

}  // namespace fluxo

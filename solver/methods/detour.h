#pragma once

#include "solver/model/assignment.h"
#include "solver/paths/path_finder.h"
#include "solver/run/random.h"

namespace fluxo {

// Writes a random short path for the commodity that avoids one of its arcs. False if there is none.
// It is a path even where the graph steers.
inline bool random_detour(const Assignment& assignment, CommodityId id, PathFinder& finder,
                          Random& random, Path& path) {
  const Commodity& commodity = assignment.problem()[id];
  const ArcId avoided = random.pick(assignment.footprint(id).arcs());
  const auto weight = [&](ArcId arc) {
    return arc == avoided ? kInfinity : 0.3 + random.uniform();
  };
  return finder.find(PathFinder::Query::unguided(commodity), weight, path) < kInfinity;
}

}  // namespace fluxo

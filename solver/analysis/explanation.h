#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "solver/analysis/obstacle.h"
#include "solver/analysis/steering_facts.h"

namespace fluxo {

struct PathFacts {
  Path arcs;
  // Per unit of the demand's volume.
  double cost = 0;
  double delay_ms = 0;
  // Of its fullest arc, with the demand on it.
  double max_utilization = 0;
  // The list that forces it, if it is installed with one.
  Path segments;
};

struct PartFacts {
  double share = 0;
  // With only this share of the demand on it.
  PathFacts path;
};

struct Explanation {
  Situation situation;
  DemandId demand{};
  // A routed demand has a path, or else parts, or else a spread over the IGP.
  std::optional<PathFacts> path;
  std::vector<PartFacts> parts;
  std::optional<SpreadFacts> spread;
  // The IGP's own route, for a demand that is steered off it. `obstacles` are then those of that.
  std::optional<SpreadFacts> igp;
  std::optional<PathFacts> backup;
  // The cheapest over the arcs that work, whatever the load, the drains and the constraints. It is
  // the demand's own path if none is cheaper.
  std::optional<PathFacts> shortest;
  // What keeps all of the demand off the shortest path, or off all paths if it is unrouted. Then
  // the held arcs of `better`.
  std::vector<Obstacle> obstacles;
  // What has broken its pin.
  std::vector<Obstacle> pin_obstacles;
  // What makes its backup unfit.
  std::vector<Obstacle> backup_obstacles;
  // Its best path under the policy, if that enters a held arc.
  std::optional<PathFacts> better;
};

// Throws an InputError if there is no such demand.
Explanation explain(const Situation& situation, std::string_view demand);

struct PathAnswer {
  // Of the new demand, in the situation that adding it would make.
  Explanation explanation;
  // Whether it is routed over arcs that have room for it, within the ceiling on utilisation, and
  // with no other demand giving way.
  bool fits = false;
  // How many demands would be shed for it.
  std::size_t displaced = 0;
};

// The route that a new demand would get. Its name may be empty. Throws an InputError if it could
// not be added.
PathAnswer compute_path(const Situation& situation, AddDemand demand);

}  // namespace fluxo

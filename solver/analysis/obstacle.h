#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "solver/analysis/situation.h"

namespace fluxo {

// Something that keeps a demand off a path. proto/fluxo/v1/explanation.proto says what each kind
// sets.
struct Obstacle {
  enum class Kind : std::uint8_t {
    kArcDown,
    kNodeDown,
    kNoCapacity,
    kDisconnected,
    kArcDrained,
    kNodeDrained,
    kAvoidedTag,
    kMissingTag,
    kAvoidedNode,
    kMaxDelay,
    kMaxHops,
    kPin,
    kNoBackup,
    kFull,
    kCeiling,
    kObjective,
    kCalm,
    kHeld,
    kTooNarrow,
    kMaxSegments,
    kNodeSegmentsOnly,
    kMaxSteered,
    kNoBetterList,
    kSurvival
  };

  Kind kind = Kind::kArcDown;
  std::string arc;
  std::string node;
  std::string tag;
  double value = 0;
  double limit = 0;

  bool operator==(const Obstacle&) const = default;
};

// Why the demand may not take this path between its ends, whatever the load: what has failed on it,
// what is drained if it crosses more of that than the demand's own path, and the limits, tags and
// nodes that it breaks.
std::vector<Obstacle> rules_against(const Situation& situation, DemandId demand, PathView path);

// The same for whatever paths cross these arcs.
struct Course {
  ArcList arcs;
  // The most that any of them has.
  std::size_t hops = 0;
  double delay_ms = 0;
  // Than the demand's own route.
  bool more_drains = false;
};
std::vector<Obstacle> rules_against(const Situation& situation, DemandId demand,
                                    const Course& course);

// What speaks against more load on an arc, which would bring it to this utilisation.
void add_load_obstacles(const Situation& situation, ArcId arc, double utilization,
                        std::vector<Obstacle>& obstacles);

// Why the demand keeps off a way that it could take, on which `fullest` would get that utilisation.
Obstacle reason_to_stay(const Situation& situation, DemandId demand, PathView way, ArcId fullest,
                        double utilization);

// What is too narrow for the demand on its backup, or drained there.
std::vector<Obstacle> faults_of_backup(const Situation& situation, DemandId demand);

// Why an unrouted demand has no route. Either every path meets one of the obstacles, or they are
// constraints that no path keeps to together, though one keeps to all but any one of them.
std::vector<Obstacle> causes_of_no_route(const Situation& situation, DemandId demand);

}  // namespace fluxo

#pragma once

#include <string>

#include "solver/pareto/individual.h"

namespace fluxo {

// Routings of one network, none of which beats another in both cost and congestion. Under survive,
// the worst utilisation takes the place of congestion.
struct Front {
  struct Point {
    // The front's revision, a dash, and a code that no other routing gets.
    std::string id;
    Summary summary;
    // Its problem may divide the demands in another way than the front's.
    std::shared_ptr<const Assignment> assignment;
    // The share of congestion in the blend that keeps to this trade.
    double blend_weight = 0;
    // How many demands are on another path than in the live routing, if there is one.
    std::optional<std::size_t> moves;
    // Under survive, in place of the assignment, which has no backups.
    std::shared_ptr<const Routing> routing;
  };

  // `members` are by rising cost, and not empty. `base` has the routes that are no commodity's.
  Front(std::shared_ptr<const Problem> problem, Routing base, std::span<const Individual> members,
        const Policy& policy, const Proof& proof, std::uint64_t revision);
  // Under survive. The points are by rising cost, not empty, and have a summary and a routing.
  Front(std::shared_ptr<const Problem> problem, Routing base, std::vector<Point> points,
        std::uint64_t revision);

  const Network& network() const { return problem->network(); }
  // Null if no point has this id.
  const Point* find(std::string_view id) const;
  Routing routing_at(const Point& point) const;
  // Whether a routing of the front's network sheds just what the points shed.
  bool carries_the_same(const Routing& routing) const;
  // What turns a routing of the front's network into the point.
  std::vector<Move> moves_to(const Point& point, const Routing& routing) const;
  // The policy that keeps to the point's trade as traffic changes.
  Policy policy_at(const Point& point, Policy policy) const;

  std::shared_ptr<const Problem> problem;
  Routing base;
  // 0 for a network from files.
  std::uint64_t revision;
  // By rising cost.
  std::vector<Point> points;
  std::size_t knee = 0;
  // Of the live routing, if there is one.
  std::optional<Summary> live;
  // Whether the search for it has stopped gaining.
  bool settled = false;
};

// The revision that a point's id names. None if it is no id.
std::optional<std::uint64_t> revision_of_point(std::string_view id);

}  // namespace fluxo

#include "solver/search/response/descent.h"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace fluxo {
namespace {

// Where overload is unavoidable, later passes gain next to nothing.
constexpr int kReliefPasses = 3;
constexpr std::size_t kFreeMisses = 50;

// For assertions: whether taking this path lowers the goal's value by `gain` a unit of volume.
[[maybe_unused]] bool path_gains(const Assignment& assignment, const Goal& goal, CommodityId id,
                                 PathView path, double gain) {
  const Problem& problem = assignment.problem();
  const double volume = problem[id].volume;
  const auto value = [&](ArcId arc, double load) {
    const double capacity = problem.graph().capacity(arc);
    const double overload = std::max(0.0, load - capacity);
    return goal.arc_value(load, capacity) + goal.strain_price * overload * overload / capacity;
  };
  const auto own_value = [&](PathView way) {
    return goal.cost_weight * problem.cost(id, way) + (problem.steers(way) ? goal.steer_price : 0);
  };
  double rise = own_value(path) - own_value(assignment[id]);
  double scale = own_value(assignment[id]);
  const double steepest = goal.priced_curve().last_slope();
  Spread spread;
  const Footprint next = spread.of(problem.graph(), path);
  const Footprint now = assignment.footprint(id);
  const auto add = [&](Footprint more, Footprint less, double sign) {
    more.for_each([&](ArcId arc, double share) {
      const double load = assignment.loads()[arc];
      const double change = sign * volume * std::max(0.0, share - less.share_on(arc));
      rise += value(arc, load + change) - value(arc, load);
      scale += value(arc, load + volume) + steepest * (load + volume);
    });
  };
  add(now, next, -1);
  add(next, now, 1);
  return std::abs(rise + volume * gain) <= 1e-13 * scale;
}

// Those above the goal's limit. If steering has a price, the largest come first.
std::vector<CommodityId> worth_steering(const Assignment& assignment, const Goal& goal) {
  return goal.steer_price > 0 ? largest_above(assignment, goal.limit)
                              : assignment.crossing_above(goal.limit);
}

}  // namespace

std::vector<CommodityId> largest_above(const Assignment& assignment, double limit) {
  std::vector<CommodityId> crossing = assignment.crossing_above(limit);
  std::ranges::stable_sort(crossing, std::greater<>(),
                           [&](CommodityId id) { return assignment.problem()[id].volume; });
  return crossing;
}

bool Descent::move(Assignment& assignment, CommodityId id) {
  const double gain =
      response_.improve(assignment.problem()[id], assignment[id], assignment.loads(), path_);
  if (gain == 0 || (kept_ && assignment.added_excess(id, path_, *kept_) > 0)) {
    return false;
  }
  assert(path_gains(assignment, goal_, id, path_, gain));
  assignment.assign(id, path_);
  return true;
}

void Descent::improve(Assignment& assignment, std::span<const CommodityId> commodities, int passes,
                      const Deadline& deadline) {
  for (bool moved = true; moved && passes-- > 0;) {
    moved = false;
    for (const CommodityId id : commodities) {
      if (deadline.passed()) {
        return;
      }
      moved = move(assignment, id) || moved;
    }
  }
}

void Descent::relieve(Assignment& assignment, std::size_t misses, const Deadline& deadline,
                      double most_excess) {
  const Problem& problem = assignment.problem();
  const auto above_limit = [&](ArcId arc) {
    const double excess = assignment.loads()[arc] - goal_.limit * problem.graph().capacity(arc);
    return excess > 0 && excess <= most_excess;
  };
  misses += kFreeMisses;
  bool moved = true;
  for (int pass = 0; pass < kReliefPasses && moved && assignment.excess(goal_.limit) > 0; ++pass) {
    moved = false;
    // Working out what a list loads takes time, so those that cannot help are left out first.
    const bool steers = problem.graph().steers();
    const std::vector<CommodityId> some =
        steers ? worth_steering(assignment, goal_) : std::vector<CommodityId>();
    for (std::size_t i = 0; i < (steers ? some.size() : problem.size()); ++i) {
      const CommodityId id = steers ? some[i] : id_at<CommodityId>(i);
      if (std::ranges::none_of(assignment.footprint(id).arcs(), above_limit)) {
        continue;
      }
      if (move(assignment, id)) {
        moved = true;
        ++misses;
      } else {
        --misses;
      }
      if (misses == 0 || deadline.passed()) {
        return;
      }
    }
  }
}

}  // namespace fluxo

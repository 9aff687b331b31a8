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
  double rise = goal.cost_weight * (problem.cost(id, path) - problem.cost(id, assignment[id]));
  double scale = goal.cost_weight * problem.cost(id, assignment[id]);
  const double steepest = goal.priced_curve().last_slope();
  for (const auto& [arcs, change] : {std::pair(assignment[id], -volume), std::pair(path, volume)}) {
    for (const ArcId arc : arcs) {
      const double load = assignment.loads()[arc];
      const bool shared =
          std::ranges::count(assignment[id], arc) > 0 && std::ranges::count(path, arc) > 0;
      rise += shared ? 0 : value(arc, load + change) - value(arc, load);
      scale += value(arc, load + volume) + steepest * (load + volume);
    }
  }
  return std::abs(rise + volume * gain) <= 1e-13 * scale;
}

}  // namespace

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
    for (const CommodityId id : problem.commodities()) {
      if (std::ranges::none_of(assignment[id], above_limit)) {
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

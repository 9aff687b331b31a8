#include "solver/search/response/descent.h"

#include <algorithm>
#include <cassert>

#include "solver/search/core/recount.h"

namespace fluxo {
namespace {

// Where overload is unavoidable, later passes gain next to nothing.
constexpr int kReliefPasses = 3;
constexpr std::size_t kFreeMisses = 50;

}  // namespace

bool Descent::move(Assignment& assignment, CommodityId id) {
  const double gain =
      response_.improve(assignment.problem()[id], assignment[id], assignment.loads(), path_);
  if (gain == 0 || (kept_ && assignment.added_excess(id, path_, *kept_) > 0)) {
    return false;
  }
  assert(recount::path_gains(assignment, goal_, id, path_, gain));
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

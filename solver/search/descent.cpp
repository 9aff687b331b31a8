#include "solver/search/descent.h"

#include <algorithm>

namespace fluxo {
namespace {

// Where overload is unavoidable, later passes gain next to nothing.
constexpr int kReliefPasses = 3;

}  // namespace

bool Descent::move(Assignment& assignment, CommodityId id) {
  if (response_.improve(assignment.problem()[id], assignment[id], assignment.loads(), path_) == 0) {
    return false;
  }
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

void Descent::relieve(Assignment& assignment, const Deadline& deadline) {
  const Problem& problem = assignment.problem();
  const auto above_limit = [&](ArcId arc) {
    return assignment.loads()[arc] > limit_ * problem.graph().capacity(arc);
  };
  bool moved = true;
  for (int pass = 0; pass < kReliefPasses && moved && assignment.excess(limit_) > 0; ++pass) {
    moved = false;
    for (const CommodityId id : problem.commodities()) {
      if (std::ranges::any_of(assignment[id], above_limit)) {
        if (deadline.passed()) {
          return;
        }
        moved = move(assignment, id) || moved;
      }
    }
  }
}

}  // namespace fluxo

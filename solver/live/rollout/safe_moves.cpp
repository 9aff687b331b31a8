#include "solver/live/rollout/safe_moves.h"

#include <algorithm>

#include "solver/live/rollout/rollout.h"

namespace fluxo {

std::vector<DemandId> stuck_demands(const Graph& graph, const Routing& from, const Routing& to,
                                    std::span<const DemandId> changed) {
  std::vector<Shift> shifts;
  shifts.reserve(changed.size());
  for (const DemandId id : changed) {
    shifts.emplace_back(graph, from[id].footprint(), to[id].footprint(),
                        to[id].routed() ? to[id].volume : 0);
  }
  std::vector<DemandId> stuck;
  for (const std::uint32_t i : stuck_shifts(graph, to.loads(graph), shifts)) {
    stuck.push_back(changed[i]);
  }
  std::ranges::sort(stuck);
  return stuck;
}

void drop_unsafe_moves(const Assignment& current, Assignment& next) {
  const Problem& problem = current.problem();
  // Shifts of one volume are tried in the order of their demands, here as in an update.
  std::vector<CommodityId> moved = next.differences(current);
  std::ranges::sort(moved, {}, [&](CommodityId id) { return problem.demand(id); });
  std::vector<Shift> shifts;
  shifts.reserve(moved.size());
  Spread spread;
  for (const CommodityId id : moved) {
    shifts.emplace_back(problem.graph(), spread.of(problem.graph(), current[id]),
                        next.footprint(id), problem[id].volume);
  }
  // The search for an order is greedy, so it may get stuck again with fewer shifts.
  for (bool dropped = true; dropped;) {
    const std::vector<std::uint32_t> stuck = stuck_shifts(problem.graph(), next.loads(), shifts);
    for (const std::uint32_t i : stuck) {
      next.assign(moved[i], current[moved[i]]);
      shifts[i] = {};
    }
    dropped = !stuck.empty();
  }
}

bool eases_overload(const Policy& policy, const Figures& a, const Figures& b) {
  const double share = 1 - std::max(policy.min_gain, kRounding);
  return a.overload < share * b.overload || ends_an_overload(a, b) ||
         (!b.fits() && a.max_utilization < share * b.max_utilization &&
          (policy.minimises_peak() || a.exact_overload() <= b.exact_overload() * (1 + kRounding)));
}

}  // namespace fluxo

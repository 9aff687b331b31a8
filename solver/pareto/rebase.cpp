#include "solver/pareto/rebase.h"

#include <cmath>

#include "solver/paths/path_check.h"

namespace fluxo {
namespace {

bool same_topology(const Problem& a, const Problem& b) {
  return &a.network().graph() == &b.network().graph();
}

// The commodity of `earlier` for the same part of the same demand between the same nodes, or none.
CommodityId forerunner(const Problem& earlier, const Problem& problem, CommodityId id) {
  const CommodityId old = earlier.commodity(problem.demand(id));
  if (old == kNone<CommodityId>) {
    return old;
  }
  const auto ends = [](const Problem& of, const Commodity& commodity) {
    return of.reversed() ? std::pair(commodity.target, commodity.source)
                         : std::pair(commodity.source, commodity.target);
  };
  if (ends(earlier, earlier[old]) != ends(problem, problem[id])) {
    return kNone<CommodityId>;
  }
  const std::size_t part = index(id) - index(problem.commodity(problem.demand(id)));
  const IdRange<CommodityId> parts = earlier.parts(problem.demand(id));
  return part < parts.size() ? parts[part] : kNone<CommodityId>;
}

}  // namespace

double drift_between(const Problem& earlier, const Problem& problem) {
  if (!same_topology(earlier, problem)) {
    return 1;
  }
  IdVector<CommodityId, bool> lives_on(earlier.size());
  double total = 0;
  double changed = 0;
  for (const CommodityId id : problem.commodities()) {
    const CommodityId old = forerunner(earlier, problem, id);
    const bool same = old != kNone<CommodityId> &&
                      earlier[old].own_costs == problem[id].own_costs &&
                      earlier[old].constraints == problem[id].constraints &&
                      earlier[old].max_paths == problem[id].max_paths;
    if (same) {
      lives_on[old] = true;
    }
    changed += std::abs(problem[id].volume - (same ? earlier[old].volume : 0));
    total += problem[id].volume;
  }
  for (const CommodityId old : earlier.commodities()) {
    changed += lives_on[old] ? 0 : earlier[old].volume;
  }
  return changed > 0 ? changed / total : 0;
}

Assignment rebase(const Assignment& earlier, const Assignment& fallback) {
  const Problem& old_problem = earlier.problem();
  const Problem& problem = fallback.problem();
  const bool still_valid = same_topology(old_problem, problem);
  PathCheck check(problem.network());
  Path forward;
  const auto path_of = [&](CommodityId id, Path& buffer) {
    const CommodityId old = forerunner(old_problem, problem, id);
    if (old == kNone<CommodityId>) {
      return fallback[id];
    }
    const PathView path = old_problem.oriented(earlier[old], forward);
    const bool unchanged = still_valid && old_problem[old].constraints == problem[id].constraints;
    return unchanged || check.valid(problem.demand(id), path) ? problem.oriented(path, buffer)
                                                              : fallback[id];
  };
  Team alone(1);
  return {problem, path_of, &earlier, alone};
}

}  // namespace fluxo

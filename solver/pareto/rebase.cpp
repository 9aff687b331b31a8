#include "solver/pareto/rebase.h"

#include <algorithm>
#include <cmath>

#include "solver/paths/path_check.h"

namespace fluxo {
namespace {

bool same_topology(const Problem& a, const Problem& b) {
  return &a.network().graph() == &b.network().graph();
}

bool joins_the_same(const Graph& a, const Graph& b, ArcId arc) {
  return a.tail(arc) == b.tail(arc) && a.head(arc) == b.head(arc);
}

double share_of_other_arcs(const Graph& a, const Graph& b) {
  const std::size_t count = std::max({a.arc_count(), b.arc_count(), std::size_t{1}});
  std::size_t other = 0;
  for (const ArcId arc : IdRange<ArcId>(count)) {
    const bool same = a.usable(arc) && b.usable(arc)
                          ? joins_the_same(a, b, arc) && a.capacity(arc) == b.capacity(arc) &&
                                a.costs()[arc] == b.costs()[arc] && a.drains(arc) == b.drains(arc)
                          : a.usable(arc) == b.usable(arc);
    other += same ? 0U : 1U;
  }
  return static_cast<double>(std::max<std::size_t>(other, 1)) / static_cast<double>(count);
}

// Whether any path of `a` with no constraints is valid in `b` too, if its arcs are usable there.
bool keeps_paths(const Graph& a, const Graph& b) {
  for (const ArcId arc : a.arcs()) {
    if (a.usable(arc) && b.usable(arc) && !joins_the_same(a, b, arc)) {
      return false;
    }
  }
  return !b.has_drains() && b.igp() == nullptr && !b.survives().any();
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
  return (changed > 0 ? changed / total : 0) +
         (same_topology(earlier, problem)
              ? 0
              : share_of_other_arcs(earlier.network().graph(), problem.network().graph()));
}

Rebased rebase(const Assignment& earlier, const Assignment& fallback) {
  const Problem& old_problem = earlier.problem();
  const Problem& problem = fallback.problem();
  const bool still_valid = same_topology(old_problem, problem);
  PathCheck check(problem.network());
  const Graph& graph = problem.network().graph();
  const bool by_arcs_alone = keeps_paths(old_problem.network().graph(), graph);
  const auto usable = [&](ArcId arc) { return graph.usable(arc); };
  std::vector<CommodityId> displaced;
  Path forward;
  const auto path_of = [&](CommodityId id, Path& buffer) {
    const CommodityId old = forerunner(old_problem, problem, id);
    if (old == kNone<CommodityId>) {
      return fallback[id];
    }
    const PathView path = old_problem.oriented(earlier[old], forward);
    const bool unchanged = still_valid && old_problem[old].constraints == problem[id].constraints;
    const bool plain = by_arcs_alone && problem[id].constraints == nullptr;
    if (unchanged ||
        (plain ? std::ranges::all_of(path, usable) : check.valid(problem.demand(id), path))) {
      return problem.oriented(path, buffer);
    }
    displaced.push_back(id);
    return fallback[id];
  };
  Team alone(1);
  Assignment assignment(problem, path_of, &earlier, alone);
  return {std::move(assignment), std::move(displaced)};
}

}  // namespace fluxo

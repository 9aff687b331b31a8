#include "solver/analysis/what_if.h"

#include <algorithm>
#include <cmath>

#include "solver/model/comparison.h"
#include "solver/model/network_editor.h"

namespace fluxo {
namespace {

Outcome outcome_of(const Situation& before, Situation situation) {
  Outcome outcome{std::move(situation)};
  const Demands& demands = outcome.network.demands();
  const RoutingComparison comparison(before.network, before.routing, outcome.network,
                                     outcome.routing);
  demands.for_each([&](DemandId id, const Demand&) {
    if (comparison.moved(id)) {
      outcome.moved.push_back(id);
    } else if (outcome.routing[id].unrouted() && comparison.old_route(id).routed()) {
      outcome.cut_off.push_back(id);
    }
  });
  for (std::vector<DemandId>* list : {&outcome.moved, &outcome.cut_off}) {
    std::ranges::stable_sort(*list, std::greater<>(),
                             [&](DemandId id) { return demands[id].volume; });
  }
  return outcome;
}

std::vector<ArcChange> arc_changes(const WhatIf& what_if) {
  const std::array stages{&what_if.before, &what_if.immediate, &what_if.after};
  const auto size = [](const ArcChange& change) {
    const auto [before, immediate, after] = change.utilization;
    return std::max(std::abs(immediate - before), std::abs(after - before));
  };
  std::vector<ArcChange> changes;
  const auto add = [&](const Arcs& arcs, ArcId id) {
    ArcChange change{arcs[id].name, arcs[id].link};
    std::ranges::transform(stages, change.utilization.begin(), [&](const Outcome* stage) {
      const ArcId own = stage->network.arcs().namesake(arcs, id);
      return own == kNone<ArcId> ? 0 : arc_use(stage->network, stage->routing, own).utilization;
    });
    if (size(change) > kFitRatio - 1) {
      changes.push_back(std::move(change));
    }
  };
  const Arcs& old_arcs = what_if.before.network.arcs();
  const Arcs& arcs = what_if.after.network.arcs();
  arcs.for_each([&](ArcId id, const Arc&) { add(arcs, id); });
  old_arcs.for_each([&](ArcId id, const Arc&) {
    if (arcs.namesake(old_arcs, id) == kNone<ArcId>) {
      add(old_arcs, id);
    }
  });
  std::ranges::stable_sort(changes, std::greater<>(), size);
  return changes;
}

}  // namespace

WhatIf what_if(const Situation& before, const Scenario& scenario, const SolveOptions& options) {
  const Clock::time_point begin = Clock::now();
  Situation immediate = immediately_after(before, scenario).situation;
  if (immediate.routing.lacks_failure_loads()) {
    immediate.routing.reckon_failures(immediate.network);
    immediate.summary = immediate.routing.summary(immediate.network, immediate.policy);
  }
  Solution best =
      reoptimize(immediate.network, immediate.policy, immediate.routing, options.left_since(begin));
  // That nothing fits holds for any routing; the bound belongs to the search's own.
  if (best.summary.fit == Fit::kDoesNotFit) {
    immediate.summary.fit = Fit::kDoesNotFit;
  }
  Situation after{immediate.network, immediate.policy, std::move(best.routing), best.summary};
  WhatIf result{
      {before}, outcome_of(before, std::move(immediate)), outcome_of(before, std::move(after))};
  result.arcs = arc_changes(result);
  return result;
}

WhatIf what_if(const Network& network, const Policy& policy, const Scenario& scenario,
               const SolveOptions& options) {
  updated(policy, scenario.policy);
  apply_changes(network, scenario.changes);
  return what_if(solved(network, policy, options.share(0.5)), scenario, options.share(0.5));
}

}  // namespace fluxo

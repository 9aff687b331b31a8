#include "solver/live/rollout/transition.h"

#include <algorithm>

#include "solver/model/igp/encoding.h"

namespace fluxo {
namespace {

class TransitionBuilder {
 public:
  TransitionBuilder(const RoutingComparison& comparison, const Graph& graph,
                    const Routing& on_graph)
      : comparison_(&comparison),
        graph_(&graph),
        on_graph_(&on_graph),
        before_(&comparison.old_network()),
        after_(&comparison.network()),
        transition_{after_->nodes(), after_->arcs()} {}

  void compare(DemandId slot) {
    const Demands& demands = after_->demands();
    if (before_->demands().contains(slot) &&
        demands.namesake(before_->demands(), slot) == kNone<DemandId>) {
      transition_.removed.push_back(before_->demands()[slot].name);
    }
    if (!demands.contains(slot) || !comparison_->differs(slot)) {
      return;
    }
    const Route& route = comparison_->routing()[slot];
    if (route.routed()) {
      positions_.push_back(static_cast<std::uint32_t>(transition_.entries.size()));
      shifts_.emplace_back(*graph_, old_route_now(slot).footprint(), (*on_graph_)[slot].footprint(),
                           route.volume);
    }
    transition_.entries.push_back({demands[slot].name, route});
    transition_.moves += comparison_->moved(slot) ? 1U : 0U;
  }

  Transition finish() && {
    if (!shifts_.empty()) {
      transition_.rollout = order_shifts(*graph_, on_graph_->loads(*graph_), shifts_);
    }
    for (std::vector<std::uint32_t>& step : transition_.rollout.steps) {
      std::ranges::transform(step, step.begin(), [&](std::uint32_t i) { return positions_[i]; });
    }
    return std::move(transition_);
  }

 private:
  // Until it is replaced, a list follows the IGP as that now is, or gives way to the IGP's own
  // route.
  Installed old_route_now(DemandId slot) const {
    const Graph& graph = *graph_;
    const Demand& demand = after_->demands()[slot];
    Installed old = comparison_->old_installed(slot);
    if (!old.by_igp() || !graph.steers()) {
      return old;
    }
    const ArcId direct = node_segment(demand.source, demand.target);
    for (const PathView list : {old.way(), PathView(&direct, 1)}) {
      if (is_list(graph, list, demand.source, demand.target)) {
        return Installed::of(graph, list);
      }
    }
    return old;
  }

  const RoutingComparison* comparison_;
  // Where the steps are made, and the new routing as it works there.
  const Graph* graph_;
  const Routing* on_graph_;
  const Network* before_;
  const Network* after_;
  Transition transition_;
  // For each routed entry.
  std::vector<Shift> shifts_;
  std::vector<std::uint32_t> positions_;
};

}  // namespace

Transition transition_of(const RoutingComparison& comparison,
                         std::optional<std::span<const DemandId>> slots) {
  const Graph& graph = comparison.network().graph();
  if (!slots) {
    return transition_of(comparison, graph, comparison.routing());
  }
  TransitionBuilder builder(comparison, graph, comparison.routing());
  std::ranges::for_each(*slots, [&](DemandId slot) { builder.compare(slot); });
  return std::move(builder).finish();
}

Transition transition_of(const RoutingComparison& comparison, const Graph& graph,
                         const Routing& on_graph) {
  TransitionBuilder builder(comparison, graph, on_graph);
  const std::size_t count = std::max(comparison.old_network().demands().slot_count(),
                                     comparison.network().demands().slot_count());
  for (const DemandId slot : IdRange<DemandId>(count)) {
    builder.compare(slot);
  }
  return std::move(builder).finish();
}

}  // namespace fluxo

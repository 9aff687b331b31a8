#include "solver/search/response/response.h"

#include <algorithm>

namespace fluxo {

Response::Response(const Graph& graph, const Policy& policy, const Goal& goal) : graph_(&graph) {
  if (policy.minimises_peak() && !graph.steers()) {
    to_peak_.emplace(graph);
  } else {
    to_goal_.emplace(graph, goal);
  }
}

bool Response::improve(const Commodity& commodity, std::optional<PathView> current,
                       const PerArc<double>& loads, Path& path) {
  const PathView arcs = current.value_or(PathView());
  if (to_peak_) {
    // The arcs that it cannot avoid do not count.
    const auto peak_on = [&](PathView own, PathView other, double volume) {
      double peak = 0;
      for (const ArcId arc : own) {
        if (std::ranges::count(other, arc) == 0) {
          peak = std::max(peak, (loads[arc] + volume) / graph_->capacity(arc));
        }
      }
      return peak;
    };
    return to_peak_->find(commodity, arcs, loads, path) < kInfinity &&
           (!current ||
            peak_on(path, arcs, commodity.volume) < peak_on(arcs, path, 0) * (1 - 1e-12));
  }
  if (current) {
    return to_goal_->improve(commodity, arcs, loads, path) > 0;
  }
  to_goal_->lift(commodity, {}, loads);
  return to_goal_->find(path) < kInfinity;
}

}  // namespace fluxo

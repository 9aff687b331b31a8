#pragma once

#include <optional>

#include "solver/model/installed.h"
#include "solver/model/survival/igp_around.h"
#include "solver/model/survival/single_failures.h"

namespace fluxo {

// A view of a route that is not split: a path with its backup, or a segment list.
struct RouteView {
  Footprint footprint;
  PathView backup;
  // Empty for a path.
  PathView list;

  static RouteView of(const Installed& installed) {
    return {installed.footprint(), installed.backup(),
            installed.by_igp() ? installed.segments() : PathView()};
  }
};

// What routers do about a failure by themselves. A path's demand takes its backup, and a segment
// list follows the IGP as it then is. A workspace: it borrows the graph.
class Failover {
 public:
  explicit Failover(const Graph& graph) : graph_(&graph) {}

  // Those that hit the route, rising. Valid until the next call.
  std::span<const FailureId> hitting(const RouteView& route) {
    if (graph_->failures() != nullptr) {
      graph_->failures()->along(route.footprint.arcs(), hitting_);
    }
    return hitting_;
  }

  // What the route loads under a failure that hits it. Valid until the next call.
  Footprint after(const RouteView& route, FailureId failure) {
    if (!route.list.empty()) {
      return (igp_ ? *igp_ : igp_.emplace(*graph_)).of(route.list, failure);
    }
    return graph_->failures()->hits(failure, route.backup) ? Footprint() : route.backup;
  }

 private:
  const Graph* graph_;
  std::vector<FailureId> hitting_;
  std::optional<IgpAround> igp_;
};

// The failures that hit both a path and its backup, but for those of the path's own ends.
struct Losses {
  std::size_t all = 0;
  // Those that do not cut its ends apart.
  std::size_t avoidable = 0;
};

// The path is not empty. An empty backup is none.
Losses losses_of(const Graph& graph, PathView path, PathView backup);

}  // namespace fluxo

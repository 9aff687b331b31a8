#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solver/live/rollout/rollout.h"
#include "solver/model/comparison.h"

namespace fluxo {

// What turns one routing into another, as a controller sees it: by name.
struct Transition {
  struct Entry {
    std::string demand;
    Route route;
  };

  // These name the elements of the entries and the rollout.
  Nodes nodes;
  Arcs arcs;
  std::vector<Entry> entries;
  std::vector<std::string> removed;
  // Its steps list the positions of the entries that are routed. They reckon with the new volumes,
  // and take it that removed and unrouted demands are gone before the first.
  Rollout rollout;
  // How many entries give a routed demand other paths or shares.
  std::size_t moves = 0;
};

// Looks at the given slots of demands, or at all.
Transition transition_of(const RoutingComparison& comparison,
                         std::optional<std::span<const DemandId>> slots = std::nullopt);
// Looks at all, and makes the steps on another graph with the new network's slots. `on_graph` is
// the new routing as it works there.
Transition transition_of(const RoutingComparison& comparison, const Graph& graph,
                         const Routing& on_graph);

}  // namespace fluxo

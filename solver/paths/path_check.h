#pragma once

#include <algorithm>

#include "solver/model/network.h"
#include "solver/paths/drain_rule.h"

namespace fluxo {

// Tells whether a demand may take a path. A workspace: it borrows the network.
class PathCheck {
 public:
  explicit PathCheck(const Network& network) : network_(&network), drain_rule_(network.graph()) {}

  bool valid(const Demand& demand, PathView path) {
    const Graph& graph = network_->graph();
    if (network_->nodes()[demand.source].down ||
        !graph.is_path(path, demand.source, demand.target)) {
      return false;
    }
    const auto drained = [&](ArcId arc) { return graph.drains(arc) > 0; };
    return !graph.has_drains() || std::ranges::none_of(path, drained) ||
           drain_rule_.toward(demand.target).permits(path);
  }

 private:
  const Network* network_;
  DrainRule drain_rule_;
};

}  // namespace fluxo

#include "solver/model/comparison.h"

#include <algorithm>

namespace fluxo {

const Route& RoutingComparison::old_route(DemandId demand) const {
  return (*old_routing_)[old_network_->demands().namesake(network_->demands(), demand)];
}

Installed RoutingComparison::old_installed(DemandId demand) const {
  const Installed& old = old_route(demand).installed;
  if (&old_network_->graph() == &network_->graph()) {
    return old;
  }
  return old.renamed(
      [this](ArcId arc) { return namesake_in(network_->graph(), old_network_->graph(), arc); });
}

bool RoutingComparison::differs(DemandId demand) const {
  const Route& old = old_route(demand);
  const Route& route = (*routing_)[demand];
  return old.state != route.state || old.notes() != route.notes() ||
         old_installed(demand) != route.installed;
}

bool RoutingComparison::moved(DemandId demand) const {
  const Route& route = (*routing_)[demand];
  return route.routed() && old_route(demand).routed() &&
         !old_installed(demand).same_but_for_backup(route.installed);
}

std::size_t RoutingComparison::count_moves() const {
  std::size_t moves = 0;
  network_->demands().for_each([&](DemandId id, const Demand&) { moves += moved(id) ? 1U : 0U; });
  return moves;
}

}  // namespace fluxo

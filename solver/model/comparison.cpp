#include "solver/model/comparison.h"

#include <algorithm>

namespace fluxo {

const Route& RoutingComparison::old_route(DemandId demand) const {
  return (*old_routing_)[old_network_->demands().namesake(network_->demands(), demand)];
}

bool RoutingComparison::same_arcs(PathView old_path, PathView path) const {
  const bool same_topology = &old_network_->graph() == &network_->graph();
  return std::ranges::equal(old_path, path, [&](ArcId a, ArcId b) {
    return same_topology ? a == b : old_network_->arcs()[a].name == network_->arcs()[b].name;
  });
}

bool RoutingComparison::differs(DemandId demand) const {
  const Route& old = old_route(demand);
  const Route& route = (*routing_)[demand];
  return old.state != route.state || old.notes() != route.notes() ||
         !same_arcs(old.arcs, route.arcs) || !same_arcs(old.backup_arcs(), route.backup_arcs());
}

bool RoutingComparison::moved(DemandId demand) const {
  const Route& old = old_route(demand);
  const Route& route = (*routing_)[demand];
  return old.routed() && route.routed() && !same_arcs(old.arcs, route.arcs);
}

std::size_t RoutingComparison::count_moves() const {
  std::size_t moves = 0;
  network_->demands().for_each([&](DemandId id, const Demand&) { moves += moved(id) ? 1U : 0U; });
  return moves;
}

}  // namespace fluxo

#pragma once

#include "solver/model/routing.h"

namespace fluxo {

// Two routings, of two networks, compared by name.
class RoutingComparison {
 public:
  // Borrows all four.
  RoutingComparison(const Network& old_network, const Routing& old_routing, const Network& network,
                    const Routing& routing)
      : old_network_(&old_network),
        old_routing_(&old_routing),
        network_(&network),
        routing_(&routing) {}

  const Network& old_network() const { return *old_network_; }
  const Network& network() const { return *network_; }
  const Routing& routing() const { return *routing_; }

  // Each takes a demand of the new network.
  const Route& old_route(DemandId demand) const;
  // What that installed, with the new network's arcs. An arc that is gone is kNone.
  Installed old_installed(DemandId demand) const;
  // In anything that a controller sees, its backup included.
  bool differs(DemandId demand) const;
  // Whether it is routed in both, on different paths or in different shares.
  bool moved(DemandId demand) const;
  std::size_t count_moves() const;

 private:
  const Network* old_network_;
  const Routing* old_routing_;
  const Network* network_;
  const Routing* routing_;
};

}  // namespace fluxo

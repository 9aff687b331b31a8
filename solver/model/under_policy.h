#pragma once

#include "solver/model/constraints.h"
#include "solver/model/network.h"

namespace fluxo {

// The network under the policy's rules, as in Network::under(). Throws an InputError if a demand
// does not suit them. If the network is under them already, only the `edited` demands are checked.
inline Network under(const Policy& policy, const Network& network,
                     std::span<const DemandId> edited = {}, const Graph* earlier = nullptr) {
  const Demands& demands = network.demands();
  const auto check = [&](DemandId, const Demand& demand) { check_suits_policy(policy, demand); };
  if (policy.segments.forwarding == Forwarding::kSegments || policy.survive.any()) {
    if (network.graph().rules() != policy.segments ||
        network.graph().survives() != policy.survive) {
      demands.for_each(check);
    }
    for (const DemandId id : edited) {
      if (demands.contains(id)) {
        check(id, demands[id]);
      }
    }
  }
  return network.under(policy.segments, policy.survive, earlier);
}

}  // namespace fluxo

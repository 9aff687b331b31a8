#pragma once

#include "clients/connect/pcep/labels.h"
#include "clients/connect/pcep/protocol/router.h"

namespace fluxo::connect::pcep {

// A demand that needs a policy, has one, or is caught by another's.
struct Placement {
  std::string demand;
  SharedRoute route;
  // The name of its path in the router. Empty if it cannot have one.
  std::string policy;
  std::uint32_t color = 0;
  // Empty if its policy is to go.
  Labels labels;
  std::optional<Hindrance> hindrance;
};

// What one node's router is to have, by the routes that are released.
struct Plan {
  Wants wants;
  std::vector<Placement> placements;
};

// `router` is null if the node has no session, or has yet to list its paths. A policy whose demand
// is hindered stays as it is.
Plan plan_for(const Catalog& catalog, const std::string& source, const Router* router);

// The id of the demand that stands for a router's own path.
std::string demand_for_path(const std::string& source, const std::string& name);

}  // namespace fluxo::connect::pcep

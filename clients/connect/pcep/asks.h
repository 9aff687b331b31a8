#pragma once

#include "clients/connect/pcep/catalog.h"
#include "clients/connect/pcep/protocol/router.h"
#include "clients/connect/pcep/requests.h"
#include "fluxo/v1/change.pb.h"

// The demands that a router's own paths and requests call for.
namespace fluxo::connect::pcep {

// It borrows the attributes.
struct Ask {
  RouterId target;
  const Attributes* attributes = nullptr;
};

// By the demand's id. A demand with no ask is not made, and stays if it is there.
using Asks = std::map<std::string, std::optional<Ask>>;

// Why no demand can stand for the path. Empty if one can.
std::string why_no_demand(const Catalog& catalog, const std::optional<RouterId>& target,
                          const Attributes& attributes);

// It gives each new request the id of its demand.
Asks asks_of(const Catalog& catalog, const std::string& source, const Router& router,
             Requests& requests);

// With no id, and no volume unless the router states a bandwidth. Requires that a demand can stand
// for the path.
v1::DemandUpdate update_for(const Catalog& catalog, const std::string& source, const Ask& ask);

// Whatever the volumes.
bool has_ends_and_limits(const v1::Demand& demand, const v1::DemandUpdate& update);

}  // namespace fluxo::connect::pcep

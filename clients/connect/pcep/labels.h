#pragma once

#include "clients/connect/pcep/catalog.h"
#include "fluxo/v1/installation.pb.h"

namespace fluxo::connect::pcep {

// What keeps a route out of its router.
struct Hindrance {
  v1::InstallCause cause = v1::INSTALL_CAUSE_UNSPECIFIED;
  std::string detail;
};

// A demand's released route in a router's terms.
struct Stack {
  // Empty if the demand is unrouted, or if either of the two below holds.
  Labels labels;
  std::optional<Hindrance> hindrance;
  // Whether its route is yet to come, crosses something that has failed since, or has other ends.
  bool awaited = false;
};

Stack stack_of(const Catalog& catalog, const Catalog::Demand& demand);

// Of the two limits, each of which is 0 for none.
std::optional<Hindrance> too_deep(const Labels& labels, std::size_t router_limit,
                                  std::size_t path_limit = 0);

}  // namespace fluxo::connect::pcep

#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "fluxo/v1/installation.pb.h"
#include "solver/model/network.h"

namespace fluxo {

// What a connector says of one demand. It is an Installation, packed.
struct Claim {
  // The demand's.
  std::string name;
  v1::InstallState state = v1::INSTALL_STATE_UNSPECIFIED;
  v1::InstallCause cause = v1::INSTALL_CAUSE_UNSPECIFIED;
  // The key of the segments that it is about.
  std::string list;
  // The Installation's other fields, serialized.
  std::string rest;

  // About how much memory it takes in a table.
  std::size_t bytes() const;
};

// Equal for two lists only if they name the same nodes and arcs, in the same order.
std::string list_key(const Network& network, PathView list);

// One call of a connector, checked.
struct Report {
  v1::Connector connector;
  std::string series;
  std::uint64_t sequence = 0;
  std::vector<Claim> claims;
  std::vector<std::string> forgotten;
  bool complete = false;
};

// Throws an InputError that names the field.
Report report_of(const v1::ReportInstallationsRequest& request);

// Throws an InputError that names `field`, unless this release knows the state.
v1::InstallState checked_state(std::string_view field, int state);

}  // namespace fluxo

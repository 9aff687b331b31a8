#pragma once

#include <span>
#include <string>
#include <vector>

#include "clients/connect/bgp_ls/table/table.h"
#include "clients/formats/routers/link_state.h"

namespace fluxo::connect::bgp {

struct Databases {
  // One for each level or area that has links.
  std::vector<formats::Database> areas;
  // What was left out or assumed. They are printable.
  std::vector<std::string> warnings;
};

Databases databases_of(std::span<const Route* const> routes);

}  // namespace fluxo::connect::bgp

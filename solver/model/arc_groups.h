#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "solver/model/elements.h"

namespace fluxo {

// Sets of arcs that fail together: a network's links, or its risk groups.
struct ArcGroups {
  struct Group {
    std::string name;
    std::vector<ArcId> arcs;
  };

  static ArcGroups links(const Arcs& arcs);
  static ArcGroups risk_groups(const Arcs& arcs);

  // In the order of their first arcs.
  std::vector<Group> groups;
  // The positions of each arc's groups.
  PerArc<std::vector<std::uint32_t>> of;
};

}  // namespace fluxo

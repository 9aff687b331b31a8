#pragma once

#include <string>
#include <vector>

#include "daemon/store/store.h"

namespace fluxo {

// What turns the routing of one version into that of the next, as a watcher sees it: by name.
struct Delta {
  struct Entry {
    std::string demand;
    RouteState state = RouteState::kAbsent;
    SmallPath arcs;
  };

  std::string previous_lineage;
  std::string lineage;
  std::uint64_t revision = 0;
  std::uint64_t version = 0;
  Summary summary;
  // Names the entries' arcs.
  Arcs arcs;
  std::vector<Entry> entries;
  std::vector<std::string> removed;
  // How many entries give a routed demand another path.
  std::size_t moves = 0;
  // How many elements it keeps alive, as a measure of its memory.
  std::size_t weight = 0;
};

Delta delta_between(const State& before, const State& after, const Difference& difference);

}  // namespace fluxo

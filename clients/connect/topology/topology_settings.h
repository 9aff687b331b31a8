#pragma once

#include <optional>

namespace CLI {
class App;
}

namespace fluxo::connect {

struct TopologySettings {
  // For a new link that has none. Without it, that link carries nothing.
  std::optional<double> default_capacity;
  // Whether to believe any database at once.
  bool allow_removal = false;
  bool ignore_depth_limits = false;
  // An IGP takes a few seconds to flood its database to a router that has restarted.
  double settle_seconds = 10;
  // Longer than a routing daemon takes to restart and fill its database.
  double outage_seconds = 60;
  // A week outlasts most repairs. 0 for never.
  double remove_after_seconds = 7 * 24 * 3600;
};

void declare_topology_flags(CLI::App& command, TopologySettings& settings);

}  // namespace fluxo::connect

#pragma once

#include <optional>
#include <string>

namespace fluxo::connect::traffic {

struct QuerySettings {
  std::string promql;
  // 0 leaves it to Prometheus. The default is twice its default interval between scrapes.
  double max_age_seconds = 120;
  // 0 for none.
  double window_seconds = 0;
  // Of the window. Without it, the mean.
  std::optional<double> percentile;
};

// What to ask: the user's query without stale series, and over the window in steps of this length.
// Prometheus does the smoothing, so that a restart of the connector changes no volume.
std::string query_text(const QuerySettings& settings, double step_seconds);

}  // namespace fluxo::connect::traffic

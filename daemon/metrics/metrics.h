#pragma once

#include <string>

#include "daemon/engine/feed.h"

namespace fluxo {

// Prometheus's text format. Everything is computed from the arguments, so a scrape is consistent
// and a removed arc leaves no series behind.
std::string render_metrics(const State& state, const PublishedFront& front);

}  // namespace fluxo

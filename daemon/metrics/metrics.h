#pragma once

#include <string>

#include "daemon/engine/engine.h"
#include "daemon/installations/installations.h"
#include "daemon/metrics/call_meter.h"

namespace fluxo {

// Prometheus's text format. All that is about the network comes from one snapshot, so a scrape is
// consistent, and a removed arc leaves no series behind.
std::string render_metrics(Engine& engine, Installations& installations, const CallMeter& calls);

}  // namespace fluxo

#pragma once

#include <memory>

#include "clients/connect/connector.h"
#include "clients/connect/prometheus/matcher.h"
#include "clients/connect/prometheus/query_text.h"
#include "clients/connect/prometheus/source.h"
#include "clients/formats/text/numbers.h"

namespace fluxo::connect::traffic {

struct PollSettings {
  SourceSettings source;
  QuerySettings query;
  MatchSettings match;
  formats::Unit unit;
  double interval_seconds = 30;
};

// Runs the query at once and then at each interval, and gives the daemon the volumes. It keeps no
// volume of its own: each answer is compared with the network that the daemon has then.
std::unique_ptr<Connector> start_poller(const Host& host, const PollSettings& settings);

}  // namespace fluxo::connect::traffic

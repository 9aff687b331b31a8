#pragma once

#include "clients/cli/options.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// The scenario file, with what the flags add to it. The policy's flags are part of the scenario
// only on the daemon. On files they are the policy before it.
v1::WhatIfRequest scenario_request(const Options& options);

// For a search on files: the options, with the time limit that a scenario file may have set.
Options with_time_limit(Options options, const v1::WhatIfRequest& request);

}  // namespace fluxo::cli

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "clients/cli/flags/command.h"
#include "clients/cli/flags/files.h"
#include "clients/cli/flags/search.h"
#include "fluxo/v1/service.pb.h"
#include "solver/model/policy.h"

namespace fluxo::cli {

struct ScenarioFlags {
  std::optional<std::string> file;
  // What the flags add to it.
  double scale = 1;
  std::vector<v1::Change> changes;
};

void add_scenario_flags(const Command& command, ScenarioFlags& scenario);

// The scenario file, with what the flags add to it. The policy's flags are part of the scenario
// only on the daemon. On files they are the policy before it.
v1::WhatIfRequest scenario_request(const ScenarioFlags& scenario, const FileFlags& files,
                                   const PolicyUpdate& policy, const SearchFlags& search);

// For a search on files: the flags, with the time limit that a scenario file may have set.
SearchFlags with_time_limit(SearchFlags search, const v1::WhatIfRequest& request);

}  // namespace fluxo::cli

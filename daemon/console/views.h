#pragma once

#include <string>

#include "daemon/installations/installations.h"
#include "daemon/state/state.h"
#include "daemon/store/log.h"
#include "solver/analysis/what_if.h"
#include "solver/pareto/front.h"

namespace fluxo {

// The JSON that web/api.js describes. Lists about nodes and arcs run in the topology's order.

// It has the topology too, unless `known_topology` is its key. `front` may be null.
std::string state_view(const InstallationView& installed, const Standing& standing,
                       const Front* front, std::string_view known_topology);
// The demands whose id, source or target has each word of the text, in any letter case.
std::string demands_view(const State& state, std::string_view text);
std::string failure_view(const State& state, const WhatIf& what_if);

}  // namespace fluxo

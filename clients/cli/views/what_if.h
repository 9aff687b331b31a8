#pragma once

#include <cstddef>
#include <string>

#include "clients/cli/views/lists.h"
#include "fluxo/v1/analysis.pb.h"

namespace fluxo::cli {

// The stages side by side, and the `top` arcs and demands that change most. A routing that is not
// `reoptimized` has only a before and an after.
std::string what_if_text(const v1::WhatIfResult& result, std::size_t top, bool reoptimized);

// The first `top`, with their reasons. Empty if there are none.
std::string unrouted_list(const UnroutedList& unrouted, std::size_t top);

}  // namespace fluxo::cli

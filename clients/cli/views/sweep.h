#pragma once

#include <cstddef>
#include <string>

#include "fluxo/v1/planning.pb.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// The `top` worst failures of each kind, and the `top` arcs at their worst.
std::string sweep_text(const v1::FailureSweep& sweep, std::size_t top);

// Such as `the failure of link "A-B"`.
std::string failure_text(const v1::Failure& failure);

// Whether traffic is shed under any failure.
bool any_sheds(const v1::FailureSweep& sweep);
// Warns of the failures that shed more than the intact network does.
void warn_of_shedding(const v1::FailureSweep& sweep);

}  // namespace fluxo::cli

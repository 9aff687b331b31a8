#pragma once

#include <string>

#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// The API's messages as RFC 4180 tables, with a header. A name that a spreadsheet would take for a
// formula gets an apostrophe in front.
std::string routes_csv(const v1::Network& network, const v1::Routing& routing);
std::string arcs_csv(const v1::GetArcLoadsResponse& loads);
std::string installations_csv(const v1::GetInstallationsResponse& response);
std::string front_csv(const v1::ParetoFront& front);
std::string failures_csv(const v1::FailureSweep& sweep);

}  // namespace fluxo::cli

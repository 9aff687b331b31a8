#pragma once

#include <string>

#include "fluxo/v1/analysis.pb.h"

namespace fluxo::cli {

// Congestion against cost, with the knee and the live routing marked. The front has a point.
std::string terminal_plot(const v1::ParetoFront& front);
std::string svg_plot(const v1::ParetoFront& front);

}  // namespace fluxo::cli

#pragma once

#include <cstddef>
#include <string>

#include "fluxo/v1/planning.pb.h"

namespace fluxo::cli {

// A factor that was found to fit, rounded down so that it stays true: x 1.2096.
std::string growth_text(double factor);

// How far traffic can grow, and the `top` arcs that bind. One that was upgraded is always listed.
std::string headroom_text(const v1::Headroom& answer, std::size_t top);

}  // namespace fluxo::cli

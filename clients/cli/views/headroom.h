#pragma once

#include <cstddef>
#include <string>

#include "fluxo/v1/planning.pb.h"

namespace fluxo::cli {

// How far traffic can grow, and the `top` arcs that bind. One that was upgraded is always listed.
std::string headroom_text(const v1::Headroom& answer, std::size_t top);

}  // namespace fluxo::cli

#pragma once

#include <optional>
#include <string>

#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// Empty if it has none.
std::string constraints_text(const v1::Demand& demand);

// Sorts the arcs, fullest first, and keeps the first `top`.
void keep_fullest(v1::GetArcLoadsResponse& loads, std::optional<std::size_t> top);
std::string arcs_table(const v1::GetArcLoadsResponse& loads);
std::string network_tables(const v1::Network& network);

}  // namespace fluxo::cli

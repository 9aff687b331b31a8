#pragma once

#include <optional>
#include <vector>

#include "solver/model/problem.h"

namespace fluxo {

// Each commodity's allowed paths, or segment lists if the graph steers, cheapest first.
using AllPaths = IdVector<CommodityId, std::vector<Path>>;

// None unless the problem is so tiny that an exhaustive search may get through it.
std::optional<AllPaths> list_all_paths(const Problem& problem);

}  // namespace fluxo

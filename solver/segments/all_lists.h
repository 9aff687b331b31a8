#pragma once

#include <optional>

#include "solver/segments/list_check.h"

namespace fluxo {

// A commodity's allowed lists, but for those that load each arc at least as much as another that is
// no longer. None if there are too many for an exhaustive search.
std::optional<std::vector<Path>> list_all_lists(const Graph& graph, const Commodity& commodity,
                                                ListCheck& check);

}  // namespace fluxo

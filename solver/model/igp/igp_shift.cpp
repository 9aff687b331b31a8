#include "solver/model/igp/igp_shift.h"

#include <algorithm>

#include "solver/model/igp/igp.h"

namespace fluxo {

IgpShift::IgpShift(const Graph& before, const Graph& after) : shifted_(after.node_count()) {
  const auto same_step = [](const Graph::Neighbour& a, const Graph::Neighbour& b) {
    return a.arc == b.arc && a.node == b.node;
  };
  for (const NodeId target : shifted_.ids()) {
    const IgpTree& old = before.igp()->toward(target);
    const IgpTree& tree = after.igp()->toward(target);
    if (&old == &tree) {
      continue;
    }
    any_ = true;
    PerNode<std::uint8_t>& shifted = shifted_[target];
    shifted.assign(after.node_count(), 1);
    for (const NodeId node : tree.order()) {
      const auto leads_to_shift = [&](const Graph::Neighbour& step) {
        return shifted[step.node] != 0;
      };
      const bool same = std::ranges::equal(tree.next(node), old.next(node), same_step) &&
                        std::ranges::none_of(tree.next(node), leads_to_shift);
      shifted[node] = same ? 0 : 1;
    }
  }
}

}  // namespace fluxo

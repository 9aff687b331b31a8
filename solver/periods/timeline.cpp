#include "solver/periods/timeline.h"

namespace fluxo {
namespace {

// A segment that comes twice counts once.
std::uint32_t segments_only_in(PathView list, PathView other) {
  std::uint32_t count = 0;
  for (std::size_t i = 0; i < list.size(); ++i) {
    const bool elsewhere =
        std::ranges::count(other, list[i]) + std::ranges::count(list.first(i), list[i]) > 0;
    count += elsewhere ? 0U : 1U;
  }
  return count;
}

}  // namespace

Timeline::Timeline(std::vector<Entry> periods, ChangeUnit unit,
                   std::optional<std::uint64_t> max_steered)
    : periods_(std::move(periods)),
      unit_(unit),
      max_steered_(max_steered),
      arc_count_(graph(0).arc_count()) {
  for (const Entry& period : periods_) {
    IdVector<DemandId, double>& volumes =
        volumes_.emplace_back(period.network.demands().slot_count());
    period.network.demands().for_each(
        [&](DemandId id, const Demand& demand) { volumes[id] = demand.volume; });
    for (const ArcId arc : period.network.graph().arcs()) {
      capacities_.push_back(period.network.graph().capacity(arc));
    }
  }
}

std::uint32_t Timeline::changes(PathView from, PathView to) const {
  if (from.empty() || to.empty() || same_path(from, to)) {
    return 0;
  }
  return unit_ == ChangeUnit::kMoves ? 1 : segments_only_in(from, to) + segments_only_in(to, from);
}

}  // namespace fluxo

#include "solver/segments/near_lists.h"

#include <algorithm>
#include <cmath>

#include "solver/model/igp/encoding.h"

namespace fluxo {
namespace {

// Many waypoints give the same signature, so this many are tried for each list that is wanted.
constexpr std::size_t kTriesPerList = 25;
constexpr double kSameSignature = 1e-11;

}  // namespace

void NearLists::list(const Commodity& commodity, const Graph& graph, GroupLists& lists,
                     const SegmentLengths& signatures, const Limits& limits,
                     const std::function<void(PathView)>& take) {
  const SegmentLengths& lengths = lists.prices().lengths;
  const std::uint32_t more = graph.max_segments(commodity.source) - 1;
  const double longest =
      std::min(limits.longest - lists.steering(commodity), std::numeric_limits<double>::max());
  candidates_.clear();
  const std::uint32_t one = std::min(1U, more);
  const std::span<const double> direct = lists.tree().lengths(one);
  const std::span<const double> best = lists.tree().lengths(more);
  const auto add = [&](ArcId first, NodeId end) {
    const double start = lengths.of(first);
    if (start + direct[index(end)] <= longest) {
      candidates_.push_back({start + direct[index(end)], first, one});
    }
    if (start + best[index(end)] <= longest && best[index(end)] < direct[index(end)]) {
      candidates_.push_back({start + best[index(end)], first, more});
    }
  };
  for (const NodeId node : IdRange<NodeId>(graph.node_count())) {
    if (node != commodity.source && node != commodity.target) {
      add(node_segment(commodity.source, node), node);
    }
  }
  for (const auto [head, arc] : graph.out(commodity.source)) {
    if (!graph.rules().node_segments_only && !node_segment_forces(graph, arc)) {
      add(arc, head);
    }
  }

  std::ranges::make_heap(candidates_, std::greater<>());
  seen_.clear();
  for (std::size_t tries = kTriesPerList * limits.count;
       tries > 0 && !candidates_.empty() && seen_.size() < limits.count; --tries) {
    std::ranges::pop_heap(candidates_, std::greater<>());
    const Candidate next = candidates_.back();
    candidates_.pop_back();
    list_.assign(1, next.first);
    lists.tree().append(graph.end(next.first), next.more, list_);
    const double signature = signatures.of(list_);
    const auto same = [&](double other) { return std::abs(other - signature) < kSameSignature; };
    if (std::ranges::none_of(seen_, same) && lists.fitter().check().allows(commodity, list_)) {
      seen_.push_back(signature);
      drop_needless_waypoints(graph, list_);
      take(list_);
    }
  }
}

}  // namespace fluxo

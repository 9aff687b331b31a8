#include "solver/model/igp/spread.h"

#include <cassert>

#include "solver/model/igp/igp.h"

namespace fluxo {

inline void Spread::add(ArcId arc, double share) {
  if (earlier_ > 0 && positions_[arc] < earlier_ && arcs_[positions_[arc]] == arc) {
    shares_[positions_[arc]] += share;
    whole_ = false;
    return;
  }
  arcs_.push_back(arc);
  shares_.push_back(share);
}

// The farthest node goes first, so that each has all its inflow before it passes that on.
void Spread::follow_igp(const Graph& graph, ArcId segment) {
  const NodeId target = end_of(segment);
  const IgpTree& tree = graph.igp()->toward(target);
  assert(tree.reaches(start_of(segment)));
  for (Arrival at{.node = start_of(segment), .share = 1}; at.node != target;) {
    const std::span<const Graph::Neighbour> next = tree.next(at.node);
    if (next.size() == 1 && arrivals_.empty()) {
      add(next.front().arc, 1);
      at.node = next.front().node;
      continue;
    }
    whole_ = false;
    const double share = at.share / static_cast<double>(next.size());
    for (const auto [head, arc] : next) {
      add(arc, share);
      const std::uint32_t place = tree.place_in_order(head);
      const auto later = std::ranges::find_if(
          arrivals_, [&](const Arrival& other) { return other.place >= place; });
      if (later != arrivals_.end() && later->place == place) {
        later->share += share;
      } else {
        arrivals_.insert(later, {place, head, share});
      }
    }
    at = arrivals_.back();
    arrivals_.pop_back();
    // Where all paths have met again, the whole demand is there, whatever the rounding.
    at.share = arrivals_.empty() ? 1 : at.share;
  }
}

Footprint Spread::trace(const Graph& graph, PathView list) {
  arcs_.clear();
  shares_.clear();
  whole_ = true;
  earlier_ = 0;
  if (list.size() > 1 && positions_.size() < graph.arc_count()) {
    positions_.resize(graph.arc_count());
  }
  for (const ArcId segment : list) {
    for (; earlier_ < arcs_.size(); ++earlier_) {
      positions_[arcs_[earlier_]] = static_cast<std::uint32_t>(earlier_);
    }
    is_node_segment(segment) ? follow_igp(graph, segment) : add(segment, 1);
  }
  return {arcs_, whole_ ? nullptr : shares_.data()};
}

Footprint trace_on_this_thread(const Graph& graph, PathView list) {
  thread_local Spread spread;
  return spread.of(graph, list);
}

}  // namespace fluxo

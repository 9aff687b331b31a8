#include "solver/periods/list_beam.h"

#include "solver/model/igp/igp.h"

namespace fluxo {
namespace {

// What a segment costs, as a share of the cheapest path and of the least saving. Of lists that are
// about as cheap, the shorter then wins.
constexpr double kSegmentShare = 0.1;
// So many exact prices are asked for on the way from the source, and for each waypoint.
constexpr std::size_t kExactFromSource = 24;
constexpr std::size_t kExactPerWaypoint = 6;
// Splits are tried at so many nodes nearest to the source, and else only before a dear arc.
constexpr std::size_t kNodesNearSource = 5;
constexpr std::size_t kForksPerNode = 6;

}  // namespace

ListBeam::ListBeam(std::size_t node_count, Random& random)
    : random_(&random),
      heap_(node_count),
      from_source_(node_count),
      segments_(node_count),
      part_(node_count),
      rests_(node_count) {}

void ListBeam::sum_sheets() {
  prices_ = &query_->sheets.front().prices;
  if (query_->sheets.size() > 1) {
    summed_ = *prices_;
    for (const Sheet& sheet : query_->sheets.subspan(1)) {
      std::ranges::transform(summed_, sheet.prices, summed_.begin(), std::plus<>());
    }
    prices_ = &summed_;
  }
}

std::span<const NodeId> ListBeam::forks_at(NodeId node) {
  const auto [entry, fresh] = forks_.try_emplace({&first_graph(), node});
  for (const NodeId end : fresh ? rests_.ids() : IdRange<NodeId>()) {
    if (first_graph().igp()->toward(end).next(node).size() > 1) {
      entry->second.push_back(end);
    }
  }
  return entry->second;
}

double ListBeam::exact_price(Stretch sheets, ArcId segment) {
  --exact_left_;
  double price = 0;
  for (std::size_t sheet = sheets.first; sheet < sheets.end; ++sheet) {
    if (!query_->sheets[sheet].graph->igp()->toward(end_of(segment)).reaches(start_of(segment))) {
      return kInfinity;
    }
    price += query_->exact(sheet, segment);
  }
  return price;
}

// Dijkstra's method. A segment that splits may be cheaper than every path, so some are tried too.
void ListBeam::measure_from_source(double cutoff) {
  std::ranges::fill(from_source_, kInfinity);
  const auto reach = [&](NodeId node, double price) {
    if (price < std::min(from_source_[node], cutoff)) {
      from_source_[node] = price;
      heap_.push(node, price);
    }
  };
  exact_left_ = query_->rough < cutoff ? kExactFromSource : 0;
  reach(query_->source, 0);
  for (std::size_t settled = 0; !heap_.empty(); ++settled) {
    const NodeId node = heap_.pop();
    double dearest = 0;
    for (const auto [head, arc] : first_graph().out(node)) {
      reach(head, from_source_[node] + (*prices_)[arc]);
      dearest = std::max(dearest, (*prices_)[arc]);
    }
    if (exact_left_ == 0 || (settled >= kNodesNearSource && dearest < query_->rough)) {
      continue;
    }
    const std::span<const NodeId> ends = forks_at(node);
    const std::size_t start = random_->below(ends.size() + 1);
    for (std::size_t i = 0; i < std::min(ends.size(), kForksPerNode) && exact_left_ > 0; ++i) {
      const NodeId end = ends[(start + i) % ends.size()];
      reach(end,
            from_source_[node] + exact_price({0, query_->sheets.size()}, node_segment(node, end)));
    }
  }
}

// These sheets have the same tree to the waypoint, and `prices` are their sum.
void ListBeam::add_tree(Stretch sheets, const PerArc<double>& prices, const Waypoint& end) {
  const IgpTree& tree = query_->sheets[sheets.first].graph->igp()->toward(end.node);
  PerNode<double>& own = sheets.first == 0 ? segments_ : part_;
  if (tree.order().size() < own.size()) {
    std::ranges::fill(own, kInfinity);
  }
  own[end.node] = 0;
  exact_left_ = kExactPerWaypoint;
  for (const NodeId node : tree.order().subspan(1)) {
    const std::span<const Graph::Neighbour> next = tree.next(node);
    own[node] = prices[next.front().arc] + own[next.front().node];
    if (next.size() == 1) {
      continue;
    }
    for (const auto [head, arc] : next.subspan(1)) {
      own[node] += prices[arc] + own[head];
    }
    own[node] /= static_cast<double>(next.size());
    if (own[node] > query_->rough && own[node] < kInfinity && exact_left_ > 0 &&
        from_source_[node] + end.rest - most_refund_ < cutoff_) {
      own[node] = exact_price(sheets, node_segment(node, end.node));
    }
  }
  if (sheets.first > 0) {
    std::ranges::transform(segments_, part_, segments_.begin(), std::plus<>());
  }
}

void ListBeam::measure_segments_to(const Waypoint& end) {
  const std::span<const Sheet> sheets = query_->sheets;
  const auto tree = [&](const Sheet& sheet) { return &sheet.graph->igp()->toward(end.node); };
  if (std::ranges::count(sheets, tree(sheets.front()), tree) == std::ssize(sheets)) {
    add_tree({0, sheets.size()}, *prices_, end);
    return;
  }
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    add_tree({i, i + 1}, sheets[i].prices, end);
  }
}

// A segment that an anchor has is no change, and spares the anchor's own from being one.
double ListBeam::anchor_refund(ArcId segment) const {
  double refund = 0;
  for (const Anchor& anchor : query_->anchors) {
    refund += std::ranges::count(anchor.list, segment) > 0 ? 2 * anchor.price : 0;
  }
  return refund;
}

void ListBeam::extend(const Waypoint& end, PerNode<ArcId>& first_segments) {
  const auto offer = [&](NodeId start, ArcId segment, double price) {
    if (const double rest = end.rest + segment_price_ + price; rest < rests_[start]) {
      rests_[start] = rest;
      first_segments[start] = segment;
    }
  };
  measure_segments_to(end);
  segments_[end.node] = kInfinity;
  for (const NodeId node : segments_.ids()) {
    offer(node, node_segment(node, end.node), segments_[node]);
  }
  for (const Anchor& anchor : query_->anchors) {
    for (const ArcId segment : anchor.list) {
      if (is_node_segment(segment) && end_of(segment) == end.node) {
        offer(start_of(segment), segment, segments_[start_of(segment)] - anchor_refund(segment));
      }
    }
  }
  if (first_graph().rules().node_segments_only) {
    return;
  }
  for (const auto [tail, arc] : first_graph().in(end.node)) {
    const auto works = [arc = arc](const Sheet& sheet) { return sheet.graph->usable(arc); };
    if (std::ranges::all_of(query_->sheets, works)) {
      offer(tail, arc, (*prices_)[arc] - anchor_refund(arc));
    }
  }
}

void ListBeam::choose_waypoints(const PerNode<ArcId>& first_segments) {
  waypoints_.clear();
  for (const NodeId node : rests_.ids()) {
    if (first_segments[node] == kNone<ArcId> || node == query_->source) {
      continue;
    }
    // On the way to an anchor's waypoint, a list may have all of the anchor's segments.
    double promise = from_source_[node] + rests_[node] + segment_price_;
    for (const Anchor& anchor : query_->anchors) {
      const auto ends_here = [&](ArcId segment) { return first_graph().end(segment) == node; };
      if (const auto found = std::ranges::find_if(anchor.list, ends_here);
          found != anchor.list.end()) {
        promise -= anchor.price * static_cast<double>(found - anchor.list.begin() + 2);
      }
    }
    if (promise - most_refund_ < cutoff_) {
      waypoints_.push_back({node, rests_[node], promise});
    }
  }
  const auto chosen = std::min(waypoints_.size(), query_->width);
  std::ranges::partial_sort(
      waypoints_, waypoints_.begin() + static_cast<std::ptrdiff_t>(chosen), {},
      [](const Waypoint& waypoint) { return std::pair(waypoint.promise, waypoint.node); });
  waypoints_.resize(chosen);
}

void ListBeam::find(const Query& query, const std::function<void(PathView)>& offer) {
  query_ = &query;
  cutoff_ = query.cutoff * (1 - query.least_saving);
  sum_sheets();
  measure_from_source(cutoff_);
  if (from_source_[query.target] == kInfinity) {
    return;
  }
  // A list starts out as if it had none of the anchors' segments.
  segment_price_ = kSegmentShare * query.least_saving * from_source_[query.target];
  most_refund_ = 0;
  for (const Anchor& anchor : query.anchors) {
    segment_price_ += anchor.price;
    most_refund_ += anchor.price * static_cast<double>(anchor.list.size());
  }
  std::ranges::fill(rests_, kInfinity);
  rests_[query.target] = -kInfinity;
  waypoints_.assign(1, {query.target, most_refund_, 0});
  const std::size_t most = first_graph().max_segments(query.source);
  for (std::size_t length = 1; length <= most && !waypoints_.empty(); ++length) {
    first_segments_.resize(std::max(first_segments_.size(), length));
    PerNode<ArcId>& first_segments = first_segments_[length - 1];
    first_segments.assign(rests_.size(), kNone<ArcId>);
    for (const Waypoint& waypoint : waypoints_) {
      if (waypoint.promise - most_refund_ < cutoff_) {
        extend(waypoint, first_segments);
        cutoff_ = std::min(cutoff_, rests_[query.source] * (1 - query.least_saving));
      }
    }
    if (first_segments[query.source] != kNone<ArcId> && rests_[query.source] < query.cutoff) {
      list_.clear();
      for (NodeId at = query.source; at != query.target; at = first_graph().end(list_.back())) {
        list_.push_back(first_segments_[length - 1 - list_.size()][at]);
      }
      offer(list_);
    }
    choose_waypoints(first_segments);
  }
}

}  // namespace fluxo

#include "solver/model/graph.h"

#include <algorithm>
#include <cassert>
#include <numeric>

#include "solver/model/igp/igp.h"
#include "solver/model/policy.h"
#include "solver/model/survival/cuts.h"
#include "solver/model/survival/single_failures.h"

namespace fluxo {

Graph::Graph(const Nodes& nodes, const Arcs& arcs, const SegmentRules& rules, FailureKinds survive,
             const Graph* earlier)
    : node_elements_(nodes),
      arc_elements_(arcs),
      tail_(arcs.slot_count()),
      head_(arcs.slot_count()),
      capacity_(arcs.slot_count()),
      cost_(arcs.slot_count()),
      drains_(arcs.slot_count()),
      rules_(rules),
      survive_(survive) {
  arcs.for_each([&](ArcId id, const Arc& arc) {
    const Node& source = nodes[arc.source];
    const Node& target = nodes[arc.target];
    tail_[id] = arc.source;
    head_[id] = arc.target;
    cost_[id] = arc.cost;
    if (!arc.down && !source.down && !target.down && arc.source != arc.target) {
      capacity_[id] = arc.capacity;
      largest_cost_ = std::max(largest_cost_, usable(id) ? arc.cost : 0);
      drains_[id] = static_cast<std::uint8_t>((arc.drained ? 1 : 0) + (target.drained ? 1 : 0));
      has_drains_ = has_drains_ || drains_[id] > 0;
    }
  });
  out_ = adjacency(nodes.slot_count(), tail_, head_);
  in_ = adjacency(nodes.slot_count(), head_, tail_);
  add_igp(earlier);
  add_failures(earlier);
}

void Graph::add_failures(const Graph* earlier) {
  if (!survive_.any()) {
    return;
  }
  failures_ = std::make_shared<const SingleFailures>(*this, survive_);
  if (earlier != nullptr && earlier->failures_ && *earlier->failures_ == *failures_) {
    failures_ = earlier->failures_;
  }
  cuts_ = std::make_shared<const Cuts>(failures_->size());
}

bool Graph::cuts_apart(FailureId failure, NodeId source, NodeId target) const {
  assert(!reversed_);
  return cuts_->separates(*this, failure, source, target);
}

void Graph::add_igp(const Graph* earlier) {
  const bool for_all = steers() || rules_.max_segments > 0 || rules_.node_segments_only;
  const auto lower = [](std::uint32_t limit, std::uint32_t other) {
    return other > 0 ? std::min(limit, other) : limit;
  };
  const std::uint32_t most =
      rules_.forwarding == Forwarding::kIgp ? 1 : lower(kMostSegments, rules_.max_segments);
  node_elements_.for_each([&](NodeId id, const Node& node) {
    if (for_all || node.max_segments > 0) {
      max_segments_.resize(node_count());
      max_segments_[id] = static_cast<std::uint8_t>(lower(most, node.max_segments));
    }
  });
  if (for_all || !max_segments_.empty()) {
    max_segments_.resize(node_count());
    igp_ = std::make_shared<const Igp>(*this, earlier);
  }
}

Graph::Adjacency Graph::adjacency(std::size_t node_count, const PerArc<NodeId>& from,
                                  const PerArc<NodeId>& to) const {
  Adjacency result;
  result.first.resize(node_count + 1);
  for (const ArcId arc : arcs()) {
    if (usable(arc)) {
      ++result.first[index(from[arc]) + 1];
    }
  }
  std::partial_sum(result.first.begin(), result.first.end(), result.first.begin());
  result.neighbours.resize(result.first.back());
  std::vector<std::uint32_t> next = result.first;
  for (const ArcId arc : arcs()) {
    if (usable(arc)) {
      result.neighbours[next[index(from[arc])]++] = {to[arc], arc};
    }
  }
  return result;
}

Graph Graph::reversed() const {
  assert(!igp_);
  Graph result = *this;
  result.reversed_ = !reversed_;
  std::swap(result.tail_, result.head_);
  std::swap(result.out_, result.in_);
  return result;
}

Graph Graph::with_capacities(PerArc<double> capacities) const {
  Graph result = *this;
  result.capacity_ = std::move(capacities);
  return result;
}

std::uint32_t Graph::drains(PathView path) const {
  std::uint32_t count = 0;
  for (const ArcId arc : path) {
    count += drains_[arc];
  }
  return count;
}

std::size_t Graph::narrow_arcs(PathView path, double volume) const {
  return static_cast<std::size_t>(
      std::ranges::count_if(path, [&](ArcId arc) { return volume > capacity_[arc] * kFitRatio; }));
}

bool Graph::is_path(PathView path, NodeId source, NodeId target) const {
  NodeId at = source;
  for (std::size_t hop = 0; hop < path.size(); ++hop) {
    if (!usable(path[hop]) || tail(path[hop]) != at) {
      return false;
    }
    at = head(path[hop]);
    if (std::ranges::any_of(path.first(hop), [&](ArcId earlier) { return tail(earlier) == at; })) {
      return false;
    }
  }
  return at == target;
}

double Graph::unit_cost(Footprint footprint, const ArcCosts* own) const {
  double total = 0;
  footprint.for_each([&](ArcId arc, double share) {
    double cost = cost_[arc];
    if (own != nullptr) {
      const auto entry = std::ranges::lower_bound(*own, arc, {}, &ArcCost::arc);
      if (entry != own->end() && entry->arc == arc) {
        cost = entry->cost;
      }
    }
    total += share * cost;
  });
  return total;
}

}  // namespace fluxo

#include "solver/segments/list_tree.h"

#include <cassert>

#include "solver/segments/min_plus.h"

namespace fluxo {
namespace {

// One more segment must save more than rounding can explain.
constexpr double kShorterList = 1 - 2e-14;

}  // namespace

void ListTree::grow(const SegmentLengths& lengths, const Tree& floor) {
  lengths_ = &lengths;
  floor_ = &floor;
  Layer& none = layers_.front();
  none.lengths.assign(lengths.width(), kInfinity);
  none.lengths[index(floor.target())] = 0;
  none.complete = true;
  layers_in_use_ = 1;
}

ListTree::Layer& ListTree::layer(std::uint32_t segments) {
  for (const std::size_t nodes = floor_->graph().node_count(); layers_in_use_ <= segments;) {
    Layer& next = layers_[layers_in_use_++];
    next.lengths.assign(nodes, -1);
    next.lengths.resize(lengths_->width(), kInfinity);
    next.first.assign(nodes, kNone<ArcId>);
    next.complete = next.final = false;
  }
  return layers_[segments];
}

void ListTree::work_out(std::uint32_t segments, NodeId node) {
  double& length = layer(segments).lengths[index(node)];
  if (length >= 0) {
    return;
  }
  const Graph& graph = floor_->graph();
  const std::vector<double>& shorter = layers_[segments - 1].lengths;
  length = shorter[index(node)];
  if (length * kShorterList <= floor_->distance(node)) {
    return;
  }
  const auto offer = [&](double other) { length = other < length * kShorterList ? other : length; };
  offer(segments == 1 ? lengths_->from(node)[index(floor_->target())]
                      : least_sum(lengths_->from(node), shorter));
  if (!graph.rules().node_segments_only) {
    for (const auto [head, arc] : graph.out(node)) {
      offer(lengths_->of(arc) + shorter[index(head)]);
    }
  }
}

void ListTree::complete(std::uint32_t segments) {
  Layer& own = layer(segments);
  if (!std::exchange(own.complete, true)) {
    for (const NodeId node : own.first.ids()) {
      work_out(segments, node);
    }
    own.final = own.lengths == layers_[segments - 1].lengths;
  }
}

std::span<const double> ListTree::lengths(std::uint32_t most) {
  std::uint32_t segments = 0;
  while (segments < most && !layers_[segments].final) {
    complete(++segments);
  }
  return layers_[segments].lengths;
}

std::uint32_t ListTree::depth(NodeId source, std::uint32_t most) {
  std::uint32_t best = 0;
  for (std::uint32_t segments = 1;
       segments <= most && at(best, source) * kShorterList > floor_->distance(source); ++segments) {
    complete(segments - 1);
    if (layers_[segments - 1].final) {
      break;
    }
    work_out(segments, source);
    best = at(segments, source) < at(best, source) ? segments : best;
  }
  return best;
}

// The same sums as in work_out(), so one of them is exactly the length.
ArcId ListTree::first_segment(std::uint32_t segments, NodeId node) {
  const std::vector<double>& shorter = layers_[segments - 1].lengths;
  const std::span<const double> row = lengths_->from(node);
  const double length = at(segments, node);
  for (std::size_t via = segments == 1 ? index(floor_->target()) : 0; via < row.size(); ++via) {
    if (row[via] + shorter[via] == length) {
      return node_segment(node, id_at<NodeId>(via));
    }
  }
  for (const auto [head, arc] : floor_->graph().out(node)) {
    if (lengths_->of(arc) + shorter[index(head)] == length) {
      return arc;
    }
  }
  assert(false);
  return kNone<ArcId>;
}

void ListTree::append(NodeId source, std::uint32_t most, Path& list) {
  for (std::uint32_t segments = depth(source, most); segments > 0;) {
    ArcId& first = layer(segments).first[source];
    first = first != kNone<ArcId> ? first : first_segment(segments, source);
    list.push_back(first);
    source = floor_->graph().end(first);
    for (--segments; segments > 0 && at(segments, source) == at(segments - 1, source);) {
      --segments;
    }
  }
}

}  // namespace fluxo

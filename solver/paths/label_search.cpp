#include "solver/paths/label_search.h"

#include <algorithm>
#include <cmath>

#include "solver/model/igp/igp.h"

namespace fluxo {
namespace {

// Real networks need a few labels per arc. One that is built to be hard needs exponentially many.
constexpr std::size_t kLabelsPerArc = 20;
constexpr std::size_t kFreeLabels = 5000;

}  // namespace

LabelSearch::LabelSearch(const Graph& graph)
    : graph_(&graph),
      ones_(graph.arc_count(), 1),
      delays_(graph.arc_count()),
      tree_(graph, Tree::Drains::kIgnored),
      fewest_hops_(graph.node_count()),
      least_delays_(graph.node_count()),
      last_settled_(graph.node_count(), kNoLabel) {
  graph.arc_elements().for_each([&](ArcId id, const Arc& arc) { delays_[id] = arc.delay_ms; });
}

// Rounded down.
const float* LabelSearch::distances(NodeTables<float>& tables, NodeId target,
                                    const PerArc<double>& weights) {
  if (const float* known = tables.find(target)) {
    return known;
  }
  float* table = tables.add(target);
  tree_.grow(target, weights);
  for (const NodeId node : last_settled_.ids()) {
    const auto rounded = static_cast<float>(tree_.distance(node));
    table[index(node)] = rounded > tree_.distance(node) ? std::nextafter(rounded, 0.0F) : rounded;
  }
  return table;
}

void LabelSearch::start(NodeId source) {
  for (const Label& label : labels_) {
    last_settled_[label.node] = kNoLabel;
  }
  labels_.assign(1, {.node = source});
}

void LabelSearch::trace(std::uint32_t label, Path& path) const {
  path.clear();
  for (; label != 0; label = labels_[label].parent) {
    path.push_back(labels_[label].via);
  }
  std::ranges::reverse(path);
}

bool LabelSearch::dominated(const Label& label) const {
  for (std::uint32_t at = last_settled_[label.node]; at != kNoLabel; at = labels_[at].sibling) {
    const Label& other = labels_[at];
    if (other.weight <= label.weight && other.delay <= label.delay && other.hops <= label.hops &&
        other.drains <= label.drains &&
        (other.segments < label.segments ||
         (other.segments == label.segments &&
          (other.waypoint == label.waypoint || label.waypoint == kNone<NodeId>)))) {
      return true;
    }
  }
  return false;
}

bool LabelSearch::count_segments(const Label& from, const Query& query, Label& label) const {
  const IgpTree& here = graph_->igp()->toward(label.node);
  label.segments = from.segments;
  label.waypoint = from.waypoint;
  if (from.waypoint == kNone<NodeId> || here.sole_last_arc(from.waypoint) != label.via) {
    ++label.segments;
    label.waypoint = here.sole_last_arc(from.node) == label.via ? from.node : kNone<NodeId>;
  }
  if (label.segments > query.limits.segments ||
      (label.waypoint == kNone<NodeId> && graph_->rules().node_segments_only)) {
    return false;
  }
  if (label.segments < query.limits.segments || label.node == query.target) {
    return true;
  }
  // The last segment must go on to the target.
  const IgpTree& last = graph_->igp()->toward(query.target);
  return label.waypoint != kNone<NodeId> && last.sole_last_arc(label.waypoint) != kNone<ArcId> &&
         last.next(from.node).size() == 1 && last.next(from.node).front().arc == label.via;
}

void LabelSearch::expand(std::uint32_t parent, const Query& query, const Weight& weight,
                         const Guide& guide) {
  const Limits& limits = query.limits;
  const Label from = labels_[parent];
  for (const auto [head, arc] : graph_->out(from.node)) {
    Label label{.weight = from.weight, .node = head, .via = arc, .parent = parent};
    label.hops = hops_left_ != nullptr ? from.hops + 1 : 0;
    label.delay = delay_left_ != nullptr ? from.delay + delays_[arc] : 0;
    label.drains = limits.drains != kNoLimit ? from.drains + graph_->drains(arc) : 0;
    if (label.drains > limits.drains ||
        (hops_left_ != nullptr && label.hops + double{hops_left_[index(head)]} > limits.hops) ||
        (delay_left_ != nullptr && label.delay + delay_left_[index(head)] > limits.delay) ||
        (limits.segments != kNoLimit && !count_segments(from, query, label)) || dominated(label)) {
      continue;
    }
    label.weight += weight(arc);
    if (const double key = label.weight + (guide ? guide(head) : 0); key < query.cutoff) {
      heap_.emplace_back(key, labels_.size());
      std::ranges::push_heap(heap_, std::greater<>());
      labels_.push_back(label);
    }
  }
}

// A way that returns to a node is dominated by its own start, so every path is simple.
Found LabelSearch::run(const Query& query, const Weight& weight, const Guide& guide,
                       std::size_t most_labels, Path& path) {
  start(query.source);
  hops_left_ =
      query.limits.hops != kNoLimit ? distances(fewest_hops_, query.target, ones_) : nullptr;
  delay_left_ =
      query.limits.delay < kInfinity ? distances(least_delays_, query.target, delays_) : nullptr;

  heap_.assign(query.cutoff > 0 ? 1 : 0, {0, 0});
  while (!heap_.empty()) {
    std::ranges::pop_heap(heap_, std::greater<>());
    const auto [key, at] = heap_.back();
    heap_.pop_back();
    if (labels_[at].node == query.target) {
      trace(at, path);
      return {labels_[at].weight, labels_[at].weight};
    }
    if (labels_.size() > most_labels) {
      return {.bound = key};
    }
    if (!dominated(labels_[at])) {
      labels_[at].sibling = std::exchange(last_settled_[labels_[at].node], at);
      expand(at, query, weight, guide);
    }
  }
  return {};
}

Found LabelSearch::shortest(const Query& query, const Weight& weight, const Guide& guide,
                            Path& path) {
  const std::size_t most =
      query.limits.delay < kInfinity ? kFreeLabels + kLabelsPerArc * graph_->arc_count() : kNoLimit;
  Found found = run(query, weight, guide, most, path);
  if (found.any() || found.bound == kInfinity) {
    return found;
  }
  const Weight delay = [&](ArcId arc) {
    return weight(arc) < kInfinity ? delays_[arc] : kInfinity;
  };
  Path quickest;
  if (!run({query.source, query.target, query.limits}, delay, nullptr, kNoLimit, quickest).any()) {
    return {};
  }
  double length = 0;
  for (const ArcId arc : quickest) {
    length += weight(arc);
  }
  if (length < query.cutoff) {
    found.length = length;
    path = std::move(quickest);
  }
  return found;
}

// Goes depth first, and takes the arcs that lead nearer before the others.
bool LabelSearch::any_within_no_limit(const Query& query, const float* hops,
                                      const std::function<bool(ArcId)>& open, Path& path) {
  start(query.source);
  last_settled_[query.source] = 0;
  waiting_.assign(1, 0);
  while (!waiting_.empty()) {
    const std::uint32_t at = waiting_.back();
    waiting_.pop_back();
    const NodeId node = labels_[at].node;
    if (node == query.target) {
      trace(at, path);
      return true;
    }
    for (const bool nearer : {false, true}) {
      for (const auto [head, arc] : graph_->out(node)) {
        if ((hops[index(head)] < hops[index(node)]) == nearer && last_settled_[head] == kNoLabel &&
            graph_->drains(arc) <= query.limits.drains && open(arc)) {
          last_settled_[head] = waiting_.emplace_back(labels_.size());
          labels_.push_back({.node = head, .via = arc, .parent = at});
        }
      }
    }
  }
  return false;
}

bool LabelSearch::any(const Query& query, const std::function<bool(ArcId)>& open, Path& path) {
  const float* hops = distances(fewest_hops_, query.target, ones_);
  const Limits& limits = query.limits;
  if (limits.hops == kNoLimit && limits.delay == kInfinity && limits.segments == kNoLimit &&
      (limits.drains == kNoLimit || limits.drains == 0)) {
    return any_within_no_limit(query, hops, open, path);
  }
  // By the weight that is limited, one way to each node is enough.
  const bool by_delay = limits.delay < kInfinity;
  const float* least = by_delay ? distances(least_delays_, query.target, delays_) : hops;
  const PerArc<double>& weights = by_delay ? delays_ : ones_;
  const Weight weight = [&](ArcId arc) { return open(arc) ? weights[arc] : kInfinity; };
  const Guide guide = [least](NodeId node) { return least[index(node)]; };
  return run(query, weight, guide, kNoLimit, path).any();
}

}  // namespace fluxo

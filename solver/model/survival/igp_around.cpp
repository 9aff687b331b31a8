#include "solver/model/survival/igp_around.h"

#include "solver/model/igp/igp.h"
#include "solver/model/survival/single_failures.h"

namespace fluxo {
namespace {

// Bounds its memory to about 50 MB.
constexpr std::size_t kMostKnownShares = 2'000'000;

}  // namespace

bool IgpAround::possible(ArcId segment, FailureId failure) const {
  return is_node_segment(segment) ? !graph_->cuts_apart(failure, start_of(segment), end_of(segment))
                                  : !graph_->failures()->hits(failure, segment);
}

void IgpAround::add(ArcId arc, double share) {
  if (const auto found = std::ranges::find(arcs_, arc); found != arcs_.end()) {
    shares_[static_cast<std::size_t>(found - arcs_.begin())] += share;
  } else {
    arcs_.push_back(arc);
    shares_.push_back(share);
  }
}

Footprint IgpAround::of(PathView list, FailureId failure) {
  arcs_.clear();
  shares_.clear();
  const ArcId direct = node_segment(graph_->start(list.front()), graph_->end(list.back()));
  if (!std::ranges::all_of(list, [&](ArcId segment) { return possible(segment, failure); })) {
    list = possible(direct, failure) ? PathView(&direct, 1) : PathView();
  }
  for (const ArcId segment : list) {
    if (!is_node_segment(segment)) {
      add(segment, 1);
      continue;
    }
    for (const auto [arc, share] : follow(segment, failure)) {
      add(arc, share);
    }
  }
  return {arcs_, shares_.data()};
}

std::span<const IgpAround::Share> IgpAround::follow(ArcId segment, FailureId failure) {
  if (known_.size() > kMostKnownShares) {
    known_.clear();
    places_.clear();
  }
  const auto [entry, fresh] =
      places_.try_emplace(std::uint64_t{index(segment)} << 32U | index(failure));
  auto& [first, last] = entry->second;
  if (fresh) {
    first = static_cast<std::uint32_t>(known_.size());
    settle_nodes(start_of(segment), end_of(segment), failure);
    spread(end_of(segment), failure);
    last = static_cast<std::uint32_t>(known_.size());
  }
  return std::span(known_).subspan(first, last - first);
}

// A*, guided by the intact distances. It goes on until it has all nodes of all shortest paths.
void IgpAround::settle_nodes(NodeId source, NodeId target, FailureId failure) {
  for (const NodeId node : seen_) {
    labels_[node] = {};
  }
  const Igp& igp = *graph_->igp();
  const IgpTree& intact = igp.toward(target);
  seen_.assign(1, source);
  settled_.clear();
  labels_[source] = {.distance = 0, .share = 1};
  heap_.push(source, intact.distance(source));
  while (!heap_.empty() && heap_.top_key() <= labels_[target].distance * (1 + 2 * kEqualMetrics)) {
    const NodeId node = heap_.pop();
    settled_.push_back(node);
    labels_[node].place = 1;
    for (const auto [head, arc] : graph_->out(node)) {
      Label& label = labels_[head];
      const double distance = labels_[node].distance + igp.metric(arc);
      if (distance < label.distance && label.place == 0 && intact.reaches(head) &&
          !graph_->failures()->hits(failure, arc)) {
        seen_.push_back(head);
        label.distance = distance;
        heap_.push(head, distance + intact.distance(head));
      }
    }
  }
  heap_.clear();
  std::ranges::stable_sort(settled_, {}, [&](NodeId node) { return labels_[node].distance; });
  for (std::uint32_t place = 0; const NodeId node : settled_) {
    labels_[node].place = ++place;
  }
}

void IgpAround::spread(NodeId target, FailureId failure) {
  const double slack = kEqualMetrics * labels_[target].distance;
  const auto leads_on = [&](const Label& from, Graph::Neighbour step) {
    const Label& to = labels_[step.node];
    return to.place > from.place && (to.next > 0 || step.node == target) &&
           from.distance + graph_->igp()->metric(step.arc) <= to.distance + slack &&
           !graph_->failures()->hits(failure, step.arc);
  };
  for (std::size_t place = labels_[target].place - 1; place-- > 0;) {
    Label& label = labels_[settled_[place]];
    for (const Graph::Neighbour step : graph_->out(settled_[place])) {
      label.next += leads_on(label, step) ? 1U : 0U;
    }
  }
  for (const NodeId node : settled_) {
    const Label& label = labels_[node];
    for (const Graph::Neighbour step : graph_->out(node)) {
      if (label.share > 0 && leads_on(label, step)) {
        known_.push_back({step.arc, label.share / label.next});
        labels_[step.node].share += known_.back().share;
      }
    }
  }
}

}  // namespace fluxo

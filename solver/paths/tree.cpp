#include "solver/paths/tree.h"

#include <algorithm>

namespace fluxo {

Tree::Tree(const Graph& graph, Drains drains)
    : graph_(&graph),
      drains_(drains),
      drain_rule_(graph),
      distance_(graph.node_count()),
      next_(graph.node_count()),
      heap_(graph.node_count()),
      placed_(graph.node_count()) {}

void Tree::start(NodeId target) {
  target_ = target;
  filter_ = drains_ == Drains::kHeeded ? drain_rule_.toward(target) : DrainRule::Filter();
  std::ranges::fill(distance_, kInfinity);
  distance_[target] = 0;
  shape_.clear();
}

// Queues the neighbours to which this node offers a shorter path.
inline void Tree::relax_into(NodeId node, const PerArc<double>& weights) {
  const double here = distance_[node];
  for (const auto [tail, arc] : graph_->in(node)) {
    const double distance = here + weights[arc];
    if (distance < distance_[tail] && filter_.permits(tail, arc, node)) {
      distance_[tail] = distance;
      next_[tail] = {node, arc};
      heap_.push(tail, distance);
    }
  }
}

void Tree::grow(NodeId target, const PerArc<double>& weights) {
  start(target);
  relax_into(target, weights);
  while (!heap_.empty()) {
    const NodeId node = heap_.pop();
    shape_.push_back(next_[node].arc);
    relax_into(node, weights);
  }
}

// Measures the old tree, lets each node in turn take its best arc, and leaves to the heap only the
// gains that this sweep passed by.
void Tree::regrow(NodeId target, const PerArc<double>& weights, Shape& shape) {
  if (shape.empty() || graph_->has_drains()) {
    grow(target, weights);
    shape = shape_;
    return;
  }
  start(target);
  for (const ArcId arc : shape) {
    distance_[graph_->tail(arc)] = distance_[graph_->head(arc)] + weights[arc];
  }
  nodes_.resize(shape.size() + 1);
  std::size_t gained = 0;
  for (const ArcId arc : shape) {
    const NodeId node = graph_->tail(arc);
    // The old arc wins ties, or arcs of weight 0 could close a cycle.
    const Graph::Neighbour old{graph_->head(arc), arc};
    const Graph::Neighbour* best = &old;
    double least = distance_[old.node] + weights[arc];
    for (const Graph::Neighbour& step : graph_->out(node)) {
      const double distance = distance_[step.node] + weights[step.arc];
      best = distance < least ? &step : best;
      least = std::min(least, distance);
    }
    nodes_[gained] = node;
    gained += least < distance_[node] ? 1U : 0U;
    distance_[node] = least;
    next_[node] = *best;
  }
  for (std::size_t i = 0; i < gained; ++i) {
    relax_into(nodes_[i], weights);
  }
  while (!heap_.empty()) {
    relax_into(heap_.pop(), weights);
  }
  reorder(shape);
  shape = shape_;
}

// Keeps the old order, but for the nodes that others now lead to, which move up.
void Tree::reorder(const Shape& old) {
  std::ranges::fill(placed_, 0);
  placed_[target_] = 1;
  for (const ArcId arc : old) {
    std::size_t waiting = 0;
    for (NodeId node = graph_->tail(arc); placed_[node] == 0; node = next_[node].node) {
      placed_[node] = 1;
      nodes_[waiting++] = node;
    }
    while (waiting > 0) {
      shape_.push_back(next_[nodes_[--waiting]].arc);
    }
  }
}

}  // namespace fluxo

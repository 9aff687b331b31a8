#include "solver/paths/near_paths.h"

#include <algorithm>
#include <functional>

namespace fluxo {

void NearPaths::skip_alike(const Tree& tree, const PerArc<std::uint64_t>& marks) {
  marks_ = &marks;
  signatures_.assign(visit_.size(), 0);
  for (const ArcId arc : tree.shape()) {
    signatures_[tree.graph().tail(arc)] = signatures_[tree.graph().head(arc)] + marks[arc];
  }
}

void NearPaths::start(const Tree& tree, const PerArc<double>& weights, NodeId source,
                      Limits limits) {
  tree_ = &tree;
  weights_ = &weights;
  source_ = source;
  limits_ = limits;
  arcs_.clear();
  waiting_.assign(1, Detour{});
}

std::optional<PathView> NearPaths::next() {
  while (!waiting_.empty() && limits_.tries > 0) {
    --limits_.tries;
    std::ranges::pop_heap(waiting_, std::greater<>());
    const Detour detour = waiting_.back();
    waiting_.pop_back();
    const std::size_t begin = arcs_.size();
    if (follow(detour)) {
      return PathView(arcs_).subspan(begin);
    }
  }
  return std::nullopt;
}

// Appends the detour's path to arcs_ and queues the detours from it. False if it runs into itself.
bool NearPaths::follow(const Detour& detour) {
  const Graph& graph = tree_->graph();
  const auto begin = static_cast<std::uint32_t>(arcs_.size());
  ++walk_;
  NodeId at = source_;
  const auto step = [&](ArcId arc) {
    visit_[at] = walk_;
    arcs_.push_back(arc);
    at = graph.head(arc);
  };
  for (std::uint32_t i = 0; i < detour.length; ++i) {
    step(arcs_[detour.begin + i]);
  }
  if (detour.arc != kNone<ArcId>) {
    step(detour.arc);
  }
  while (at != tree_->target()) {
    if (visit_[at] == walk_) {
      return false;
    }
    branch(at, detour.excess, begin);
    step(tree_->next(at).arc);
  }
  return true;
}

void NearPaths::branch(NodeId node, double excess, std::uint32_t begin) {
  const double base = excess - tree_->distance(node);
  for (const auto [head, arc] : tree_->graph().out(node)) {
    const double total = base + (*weights_)[arc] + tree_->distance(head);
    if (total <= limits_.excess && total < kInfinity && arc != tree_->next(node).arc &&
        visit_[head] != walk_ && tree_->filter().permits(node, arc, head) &&
        (marks_ == nullptr || signatures_[head] + (*marks_)[arc] != signatures_[node])) {
      waiting_.push_back({total, begin, static_cast<std::uint32_t>(arcs_.size()) - begin, arc});
      std::ranges::push_heap(waiting_, std::greater<>());
    }
  }
}

}  // namespace fluxo

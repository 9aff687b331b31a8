#include "solver/paths/path_finder.h"

#include "solver/model/igp/encoding.h"

namespace fluxo {
namespace {

// Rounding to a float must not make a guide overestimate.
constexpr double kRoundDown = 1 - 1e-7;
constexpr double kLongestGuide = 1e38;

}  // namespace

PathFinder::PathFinder(const Graph& graph, PerArc<double> floor)
    : graph_(&graph),
      floor_(std::move(floor)),
      tree_(graph),
      drain_rule_(graph),
      constrained_(graph),
      guides_(graph.node_count()),
      no_guide_(graph.node_count()),
      labels_(graph.node_count()),
      heap_(graph.node_count()) {
  if (!floor_.empty() && std::ranges::max(floor_) > 0) {
    guide_unit_ = std::ranges::max(floor_);
  }
}

const float* PathFinder::guide(const Query& query) {
  if (query.guide != nullptr) {
    return query.guide;
  }
  if (!query.guided) {
    return no_guide_.data();
  }
  if (const float* known = guides_.find(query.target)) {
    return known;
  }
  if (guides_.full()) {
    return no_guide_.data();
  }
  float* guide = guides_.add(query.target);
  draw_guide(query.target, floor_, guide);
  return guide;
}

void PathFinder::draw_guide(NodeId target, const PerArc<double>& least, float* guide) {
  tree_.grow(target, least);
  for (const NodeId node : labels_.ids()) {
    const double distance = tree_.distance(node) / guide_unit_ * kRoundDown;
    guide[index(node)] =
        static_cast<float>(tree_.reaches(node) ? std::min(distance, kLongestGuide) : kInfinity);
  }
}

double PathFinder::find_constrained(const Query& query, const ConstrainedFinder::Weight& weight,
                                    Path& path) {
  const float* remaining = guide(query);
  const auto ahead = [&](NodeId node) { return guide_unit_ * remaining[index(node)]; };
  const Commodity commodity{
      .source = query.source, .target = query.target, .constraints = query.constraints};
  const Found found = constrained_.find(commodity, weight, ahead, query.cutoff, path);
  visits_ = 0;
  exact_ = found.bound >= found.length;
  return found.length;
}

// `length` is that of trial_, if it is finite.
double PathFinder::keep_to_segments(const Query& query, const ConstrainedFinder::Weight& weight,
                                    double length, Path& path) {
  if (length < kInfinity && router_can_force(*graph_, trial_)) {
    path = trial_;
    return length;
  }
  // The limit may force it across more drained elements than the first search allowed.
  const bool hopeful = length < kInfinity || (graph_->has_drains() && query.cutoff == kInfinity);
  return hopeful ? find_constrained(query, weight, path) : kInfinity;
}

void PathFinder::start(NodeId source) {
  if (++query_ == 0) {
    std::ranges::fill(labels_, Label{});
    query_ = 1;
  }
  visits_ = 0;
  exact_ = true;
  heap_.clear();
  labels_[source] = {.query = query_};
  heap_.push(source, 0);
}

void PathFinder::trace(const Query& query, Path& path) const {
  path.clear();
  for (NodeId at = query.target; at != query.source; at = graph_->tail(path.back())) {
    path.push_back(labels_[at].via);
  }
  std::ranges::reverse(path);
}

}  // namespace fluxo

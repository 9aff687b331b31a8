#pragma once

#include <algorithm>

#include "solver/paths/constrained_finder.h"
#include "solver/paths/node_tables.h"
#include "solver/paths/tree.h"

namespace fluxo {

// Shortest paths between two nodes by A*, under weights that may differ in every query. A
// workspace: it borrows the graph, and keeps the distances that guide it from query to query.
class PathFinder {
 public:
  // `floor` gives the least that each arc weighs in a guided query.
  PathFinder(const Graph& graph, PerArc<double> floor);

  struct Query {
    NodeId source{};
    NodeId target{};
    // Only paths shorter than this are of interest.
    double cutoff = kInfinity;
    // False if some arcs may weigh less than their floor.
    bool guided = true;
    // From draw_guide(), in place of the floor's guide.
    const float* guide = nullptr;
    const Constraints* constraints = nullptr;

    static Query unguided(const Commodity& commodity) {
      return {commodity.source, commodity.target, kInfinity, false, nullptr, commodity.constraints};
    }
  };

  // Writes the shortest path under weight(arc) that keeps to the drain rule and the constraints,
  // and returns its length. Returns infinity, and leaves `path` alone, if it finds none below the
  // cutoff.
  template <class Weight>
  double find(const Query& query, Weight weight, Path& path);

  // False if the last query's constraints were so hard that it may have missed a shorter path.
  bool exact() const { return exact_; }

  // What the guide says that the path weighs at least.
  double estimate(const Query& query) { return guide_unit_ * guide(query)[index(query.source)]; }
  // How many nodes the last query went through.
  std::size_t visits() const { return visits_; }
  // Writes a guide, a value per node, for queries to `target` in which no arc weighs less than
  // this.
  void draw_guide(NodeId target, const PerArc<double>& least, float* guide);

 private:
  struct Label {
    double distance = 0;
    ArcId via{};
    std::uint32_t query = 0;
  };

  template <class Weight>
  double find_unconstrained(const Query& query, Weight weight, Path& path);
  double keep_to_segments(const Query& query, const ConstrainedFinder::Weight& weight,
                          double length, Path& path);
  const float* guide(const Query& query);
  double find_constrained(const Query& query, const ConstrainedFinder::Weight& weight, Path& path);
  void start(NodeId source);
  void trace(const Query& query, Path& path) const;

  const Graph* graph_;
  PerArc<double> floor_;
  // The unit of the guides, which keeps them within the range of a float.
  double guide_unit_ = 1;
  Tree tree_;
  DrainRule drain_rule_;
  ConstrainedFinder constrained_;
  bool exact_ = true;
  NodeTables<float> guides_;
  std::vector<float> no_guide_;
  PerNode<Label> labels_;
  std::uint32_t query_ = 0;
  std::size_t visits_ = 0;
  NodeHeap heap_;
  Path trial_;
};

template <class Weight>
double PathFinder::find(const Query& query, Weight weight, Path& path) {
  if (query.constraints != nullptr) {
    return find_constrained(query, weight, path);
  }
  // The shortest of all paths mostly keeps to a limit on segments.
  const bool limited = constrained_.limits_segments(query.source);
  const double length = find_unconstrained(query, weight, limited ? trial_ : path);
  return limited ? keep_to_segments(query, weight, length, path) : length;
}

template <class Weight>
double PathFinder::find_unconstrained(const Query& query, Weight weight, Path& path) {
  const float* remaining = guide(query);
  const DrainRule::Filter filter = drain_rule_.toward(query.target);
  start(query.source);
  double best = query.source == query.target ? 0 : query.cutoff;
  while (!heap_.empty() && heap_.top_key() < best) {
    const NodeId node = heap_.pop();
    ++visits_;
    const double here = labels_[node].distance;
    for (const auto [head, arc] : graph_->out(node)) {
      const double ahead = guide_unit_ * remaining[index(head)];
      Label& label = labels_[head];
      const double known = label.query == query_ ? label.distance : kInfinity;
      if (here >= known || here + ahead >= best || !filter.permits(node, arc, head)) {
        continue;
      }
      const double distance = here + weight(arc);
      if (distance < known && distance + ahead < best) {
        label = {distance, arc, query_};
        if (head == query.target) {
          best = distance;
        } else {
          heap_.push(head, distance + ahead);
        }
      }
    }
  }
  if (best >= query.cutoff) {
    return kInfinity;
  }
  trace(query, path);
  return best;
}

}  // namespace fluxo

#pragma once

#include <memory>
#include <span>

#include "solver/model/elements.h"
#include "solver/model/footprint.h"
#include "solver/model/segments.h"
#include "solver/model/survival/failure_kinds.h"

namespace fluxo {

class Cuts;
class Igp;
class SingleFailures;

// The topology as flat arrays, for the searches. Adjacency lists hold only the usable arcs: those
// that are up, join two different nodes that are up, and have capacity. It also has the rules
// on segments and the failures to survive, since those say which routes exist, and the IGP if they
// call for it.
class Graph {
 public:
  struct Neighbour {
    NodeId node;
    ArcId arc;
  };

  // It takes what it can of the IGP and the failures from `earlier`, which may be null.
  Graph(const Nodes& nodes, const Arcs& arcs, const SegmentRules& rules = {},
        FailureKinds survive = {}, const Graph* earlier = nullptr);

  // The same graph with every arc turned round. Not for one that has an IGP.
  Graph reversed() const;
  // The same graph with these capacities, which are 0 for the same arcs.
  Graph with_capacities(PerArc<double> capacities) const;
  bool is_reversed() const { return reversed_; }

  // What it was made from, whichever way it runs.
  const Nodes& node_elements() const { return node_elements_; }
  const Arcs& arc_elements() const { return arc_elements_; }

  // Both count slots, so that any id can index an array of this size.
  std::size_t node_count() const { return out_.first.size() - 1; }
  std::size_t arc_count() const { return capacity_.size(); }
  IdRange<ArcId> arcs() const { return capacity_.ids(); }

  std::span<const Neighbour> out(NodeId node) const { return out_.of(node); }
  std::span<const Neighbour> in(NodeId node) const { return in_.of(node); }

  NodeId tail(ArcId arc) const { return tail_[arc]; }
  NodeId head(ArcId arc) const { return head_[arc]; }
  bool usable(ArcId arc) const { return index(arc) < arc_count() && capacity_[arc] > 0; }
  // 0 for an arc that is not usable.
  double capacity(ArcId arc) const { return capacity_[arc]; }
  const PerArc<double>& costs() const { return cost_; }

  // Of a usable arc.
  double largest_cost() const { return largest_cost_; }

  bool has_drains() const { return has_drains_; }
  // How many drained elements a path meets by taking this arc: the arc and the node it enters.
  std::uint32_t drains(ArcId arc) const { return drains_[arc]; }
  std::uint32_t drains(PathView path) const;

  const SegmentRules& rules() const { return rules_; }
  // Whether routes are segment lists over the IGP, and not paths.
  bool steers() const { return rules_.forwarding != Forwarding::kPaths; }
  // Null unless some demands need segments.
  const Igp* igp() const { return igp_.get(); }
  // The longest list that the node's demands may have. 0 if they need none.
  std::uint32_t max_segments(NodeId source) const { return igp_ ? max_segments_[source] : 0; }
  // The ends of a segment of either kind.
  NodeId start(ArcId segment) const {
    return is_node_segment(segment) ? start_of(segment) : tail(segment);
  }
  NodeId end(ArcId segment) const {
    return is_node_segment(segment) ? end_of(segment) : head(segment);
  }

  FailureKinds survives() const { return survive_; }
  // Null unless it survives some.
  const SingleFailures* failures() const { return failures_.get(); }
  // Whether the failure leaves no way from `source` to `target`. Not for a graph that is reversed.
  bool cuts_apart(FailureId failure, NodeId source, NodeId target) const;

  // How many of the path's arcs would be overloaded by this volume alone.
  std::size_t narrow_arcs(PathView path, double volume) const;

  // Whether `path` leads from `source` to `target` over usable arcs, and visits no node twice.
  bool is_path(PathView path, NodeId source, NodeId target) const;

  // What one unit of volume pays on a path or any other footprint. `own` may be null.
  double unit_cost(Footprint footprint, const ArcCosts* own) const;

 private:
  struct Adjacency {
    std::vector<std::uint32_t> first;
    std::vector<Neighbour> neighbours;

    std::span<const Neighbour> of(NodeId node) const {
      return {neighbours.data() + first[index(node)], neighbours.data() + first[index(node) + 1]};
    }
  };

  void add_igp(const Graph* earlier);
  void add_failures(const Graph* earlier);
  Adjacency adjacency(std::size_t node_count, const PerArc<NodeId>& from,
                      const PerArc<NodeId>& to) const;

  Nodes node_elements_;
  Arcs arc_elements_;
  bool reversed_ = false;
  PerArc<NodeId> tail_;
  PerArc<NodeId> head_;
  PerArc<double> capacity_;
  PerArc<double> cost_;
  double largest_cost_ = 0;
  PerArc<std::uint8_t> drains_;
  bool has_drains_ = false;
  Adjacency out_;
  Adjacency in_;
  SegmentRules rules_;
  PerNode<std::uint8_t> max_segments_;
  std::shared_ptr<const Igp> igp_;
  FailureKinds survive_;
  std::shared_ptr<const SingleFailures> failures_;
  std::shared_ptr<const Cuts> cuts_;
};

}  // namespace fluxo

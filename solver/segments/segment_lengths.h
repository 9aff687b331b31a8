#pragma once

#include "solver/model/graph.h"
#include "solver/run/team.h"

namespace fluxo {

// The length of every segment under a weight for each arc: the sum of share x weight. A node
// segment that cannot be followed is infinitely long.
class SegmentLengths {
 public:
  // Takes one pass over the IGP's tree to each node. The graph has an IGP.
  void measure(const Graph& graph, PerArc<double> weights, Team& team);

  // Those from this node to each other, padded for least_sum().
  std::span<const double> from(NodeId node) const {
    return std::span(lengths_).subspan(index(node) * width_, width_);
  }
  std::size_t width() const { return width_; }
  double of(ArcId segment) const {
    return is_node_segment(segment) ? from(start_of(segment))[index(end_of(segment))]
                                    : weights_[segment];
  }
  double of(PathView list) const {
    double total = 0;
    for (const ArcId segment : list) {
      total += of(segment);
    }
    return total;
  }

 private:
  PerArc<double> weights_;
  std::size_t width_ = 0;
  std::vector<double> lengths_;
};

}  // namespace fluxo

#pragma once

#include "solver/paths/tree.h"
#include "solver/segments/segment_lengths.h"

namespace fluxo {

// The shortest segment lists to one target. The best list of k segments is the best first segment
// and then the best list of k - 1, which is a min-plus product. Each is worked out when it is first
// asked for, and only if a shorter list is not yet as short as the shortest path.
//
// A workspace: each grow() replaces the last tree.
class ListTree {
 public:
  // Borrows both until the next call. No list is shorter than the paths of `floor`.
  void grow(const SegmentLengths& lengths, const Tree& floor);

  // Of the shortest list with at most so many segments. Infinite if there is none.
  double length(NodeId source, std::uint32_t most) { return at(depth(source, most), source); }
  // The same for every node, which takes a product for each segment.
  std::span<const double> lengths(std::uint32_t most);
  // Of several such, it has the fewest segments.
  void append(NodeId source, std::uint32_t most, Path& list);

 private:
  struct Layer {
    // Negative while it is not known. Padded for least_sum().
    std::vector<double> lengths;
    // None while it is not known.
    PerNode<ArcId> first;
    bool complete = false;
    // Whether it is complete, and the same as the one before.
    bool final = false;
  };

  Layer& layer(std::uint32_t segments);
  double at(std::uint32_t segments, NodeId node) const {
    return layers_[segments].lengths[index(node)];
  }
  // How many segments the shortest list has. Its length is known afterwards.
  std::uint32_t depth(NodeId source, std::uint32_t most);
  void complete(std::uint32_t segments);
  // The layer before must be complete.
  void work_out(std::uint32_t segments, NodeId node);
  ArcId first_segment(std::uint32_t segments, NodeId node);

  const SegmentLengths* lengths_ = nullptr;
  const Tree* floor_ = nullptr;
  std::vector<Layer> layers_ = std::vector<Layer>(kMostSegments + 1);
  std::uint32_t layers_in_use_ = 0;
};

}  // namespace fluxo

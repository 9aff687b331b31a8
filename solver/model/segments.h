#pragma once

#include <cstdint>

#include "solver/model/ids.h"

// A segment list is held like a path, as ArcIds. An arc's id stands for the segment across it. An
// id with its top bit set stands for a node segment, and holds the two nodes that the IGP joins.
namespace fluxo {

// No list is longer, even if nothing limits it.
inline constexpr std::uint32_t kMostSegments = 64;
// The IGP's tables grow with the square of this.
inline constexpr std::size_t kMostIgpNodes = 5000;

// What demands are given: paths, segment lists over the IGP, or nothing at all. The last is for
// questions, and is never stored.
enum class Forwarding : std::uint8_t { kPaths, kSegments, kIgp };

// The part of a policy that says which routes exist.
struct SegmentRules {
  Forwarding forwarding = Forwarding::kPaths;
  // 0 for no limit.
  std::uint32_t max_segments = 0;
  bool node_segments_only = false;

  bool operator==(const SegmentRules&) const = default;
};

inline constexpr std::uint32_t kNodeSegmentBit = 1U << 31U;
inline constexpr std::uint32_t kSegmentNodeBits = 15;
inline constexpr std::uint32_t kSegmentNodeMask = (1U << kSegmentNodeBits) - 1;
static_assert(kMostIgpNodes < kSegmentNodeMask);

constexpr ArcId node_segment(NodeId from, NodeId to) {
  return ArcId{kNodeSegmentBit | (index(from) & kSegmentNodeMask) << kSegmentNodeBits |
               (index(to) & kSegmentNodeMask)};
}

constexpr bool is_node_segment(ArcId segment) {
  return (index(segment) & kNodeSegmentBit) != 0;
}

// These two are for a node segment.
constexpr NodeId start_of(ArcId segment) {
  return NodeId{index(segment) >> kSegmentNodeBits & kSegmentNodeMask};
}
constexpr NodeId end_of(ArcId segment) {
  return NodeId{index(segment) & kSegmentNodeMask};
}

// Whether a router must be given the list. One node segment is what the IGP does anyway.
inline bool is_steered(PathView list) {
  return list.size() > 1 || (list.size() == 1 && !is_node_segment(list.front()));
}

}  // namespace fluxo

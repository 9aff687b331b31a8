#pragma once

#include <span>
#include <vector>

#include "solver/bound/relaxation.h"
#include "solver/model/assignment.h"
#include "solver/run/random.h"

namespace fluxo {

// Candidate paths for those commodities of one group that have a choice.
class PathPool {
 public:
  struct Entry {
    CommodityId commodity{};
    std::uint32_t first = 0;
    std::uint32_t count = 0;
  };

  std::span<const Entry> entries() const { return entries_; }
  std::size_t arc_count() const { return arcs_.size(); }
  PathView path(const Entry& entry, std::size_t which) const {
    const std::size_t at = entry.first + which;
    return PathView(arcs_).subspan(bounds_[at], bounds_[at + 1] - bounds_[at]);
  }

  void open(CommodityId commodity);
  // Adds a path for the open commodity, unless it has it already.
  void add(PathView path);
  // Drops the open commodity if it has only one path.
  void close();

 private:
  std::vector<Entry> entries_;
  std::vector<std::uint32_t> bounds_{0};
  ArcList arcs_;
};

struct PoolShape {
  // The share of commodities that are considered.
  double share = 1;
  // How many near paths each gets at most, and how much more one may cost at the arcs' prices.
  std::size_t paths = 0;
  double reduced_cost = 0;
  // Added to each arc's price.
  double hop_price = 0;
  // As in Goal.
  bool spares_steering = false;
  // Not 0 for the arcs that are near a kink or the limit. Near paths must differ in these.
  PerArc<std::uint64_t> critical;
};

// A pool for each group. A commodity's first path is its path in known.front(); then come its paths
// in the other known assignments and in the relaxation, and those of least reduced cost. Groups
// that are not reached by the deadline stay empty, and so do some where all would be too large.
std::vector<PathPool> gather_paths(Relaxation& relaxation, std::span<const Assignment* const> known,
                                   const PoolShape& shape, std::uint64_t seed,
                                   const Deadline& deadline);

}  // namespace fluxo

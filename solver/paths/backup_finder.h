#pragma once

#include "solver/model/survival/failover.h"
#include "solver/paths/path_finder.h"

namespace fluxo {

// Finds backups for the failures that a graph survives. A backup keeps off each failure of its path
// that it can, so only one that cuts the path's ends apart may hit both. Next it crosses the fewest
// drained elements. A workspace: it borrows the graph.
class BackupFinder {
 public:
  explicit BackupFinder(const Graph& graph);

  // Writes the one with the least sum of length and extra(arc). No arc is longer than about 1. It
  // is empty if no failure that could be survived hits the path, or no backup survives any.
  template <class Extra>
  void find(const Commodity& commodity, PathView path, Extra extra, Path& backup);

  // Whether some backup keeps off all those failures of these arcs, which need not join up.
  bool can_protect(const Commodity& commodity, ArcSpan arcs);

 private:
  // False if no failure counts.
  bool mark(const Commodity& commodity, PathView path);
  std::uint32_t shared(ArcId arc) const {
    return marks_[arc].path == path_ ? marks_[arc].count : 0;
  }
  void find_with_flaws(const Commodity& commodity, PathView path,
                       const ConstrainedFinder::Weight& weight, Path& backup);

  // How many of a path's failures that could be survived hit an arc.
  struct Mark {
    std::uint64_t path = 0;
    std::uint32_t count = 0;
  };

  const Graph* graph_;
  PerArc<double> lengths_;
  PathFinder finder_;
  ConstrainedFinder constrained_;
  std::vector<FailureId> failures_;
  PerArc<Mark> marks_;
  std::uint64_t path_ = 0;
  Path scratch_;
};

template <class Extra>
void BackupFinder::find(const Commodity& commodity, PathView path, Extra extra, Path& backup) {
  backup.clear();
  const auto weight = [&](ArcId arc) { return lengths_[arc] + extra(arc); };
  const auto apart = [&](ArcId arc) { return shared(arc) > 0 ? kInfinity : weight(arc); };
  const bool counts = mark(commodity, path);
  if (!constrained_.unrestricted(commodity) ||
      (counts && finder_.find({commodity.source, commodity.target}, apart, backup) == kInfinity)) {
    find_with_flaws(commodity, path, weight, backup);
  }
}

}  // namespace fluxo

#include "solver/paths/backup_finder.h"

#include <cmath>

namespace fluxo {
namespace {

// What an arc adds to a backup's length besides its cost, so that free arcs make no long way round.
constexpr double kBackupHop = 0.01;

PerArc<double> backup_lengths(const Graph& graph) {
  PerArc<double> lengths(graph.arc_count(), kBackupHop);
  for (const ArcId arc : graph.arcs()) {
    lengths[arc] +=
        graph.usable(arc) && graph.costs()[arc] > 0 ? graph.costs()[arc] / graph.largest_cost() : 0;
  }
  return lengths;
}

}  // namespace

BackupFinder::BackupFinder(const Graph& graph)
    : graph_(&graph),
      lengths_(backup_lengths(graph)),
      finder_(graph, lengths_),
      constrained_(graph),
      marks_(graph.arc_count()) {}

bool BackupFinder::mark(const Commodity& commodity, PathView path) {
  ++path_;
  graph_->failures()->along(path, failures_);
  std::erase_if(failures_, [&](FailureId failure) {
    return graph_->cuts_apart(failure, commodity.source, commodity.target);
  });
  for (const FailureId failure : failures_) {
    for (const ArcId arc : (*graph_->failures())[failure].arcs) {
      marks_[arc] = {path_, shared(arc) + 1};
    }
  }
  return !failures_.empty();
}

bool BackupFinder::can_protect(const Commodity& commodity, ArcSpan arcs) {
  const auto apart = [&](ArcId arc) { return shared(arc) > 0 ? kInfinity : lengths_[arc]; };
  return !mark(commodity, arcs) || constrained_.find_within_limits(commodity, apart, scratch_);
}

void BackupFinder::find_with_flaws(const Commodity& commodity, PathView path,
                                   const ConstrainedFinder::Weight& weight, Path& backup) {
  const bool protects =
      commodity.constraints != nullptr && commodity.constraints->protection != Protection::kNone;
  // The demand's own protection comes first, if a backup can keep to it.
  const auto find_by = [&](const ConstrainedFinder::Weight& seen) {
    return (protects && constrained_.find_backup(commodity, path, seen, backup)) ||
           (!failures_.empty() && constrained_.find_within_limits(commodity, seen, backup));
  };
  const bool own = protects && constrained_.has_backup(commodity, path);
  const auto flawless = [&](ArcId arc) {
    return shared(arc) > 0 || graph_->drains(arc) > 0 ? kInfinity : weight(arc);
  };
  if (own ? constrained_.find_backup(commodity, path, flawless, backup) : find_by(flawless)) {
    return;
  }
  // The weights are squeezed below 1 for a whole path, so that they only break ties.
  const auto hops = static_cast<double>(graph_->node_count());
  const auto flaws = [&](ArcId arc) {
    const double own_weight = weight(arc);
    return own_weight == kInfinity
               ? kInfinity
               : 2 * hops * shared(arc) + graph_->drains(arc) +
                     std::log1p(own_weight) / (1 + std::log1p(own_weight)) / hops;
  };
  const auto survived = [&](FailureId failure) {
    return !graph_->failures()->hits(failure, backup);
  };
  if (!find_by(flaws) || (!own && std::ranges::none_of(failures_, survived))) {
    backup.clear();
  }
}

}  // namespace fluxo

#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "solver/model/problem.h"
#include "solver/paths/exposure.h"
#include "solver/paths/label_search.h"

namespace fluxo {

// Finds and checks the paths of commodities that have constraints, or whose source limits its
// segments. Of the paths that keep to its
// limits, tags and nodes, a commodity is allowed those that cross the fewest drained elements. If
// its pin is one of them, it is allowed that alone. Otherwise, if it asks for protection and some
// of them have a backup, it is allowed those.
//
// A workspace for one network: it borrows the graph, and remembers what it has worked out for a
// commodity by the address of its constraints. It costs next to nothing until it is first used.
class ConstrainedFinder {
 public:
  using Weight = LabelSearch::Weight;
  using Guide = LabelSearch::Guide;

  explicit ConstrainedFinder(const Graph& graph) : graph_(&graph) {}

  // Whether a list must force the paths from this source.
  bool limits_segments(NodeId source) const {
    return graph_->max_segments(source) > 0 && !graph_->steers();
  }
  // Whether any path within the drain rule will do.
  bool unrestricted(const Commodity& commodity) const {
    return commodity.constraints == nullptr && !limits_segments(commodity.source);
  }

  // Writes the shortest allowed path below the cutoff, and else leaves `path` alone. The guide need
  // hold only for paths within the drain rule.
  Found find(const Commodity& commodity, const Weight& weight, const Guide& guide, double cutoff,
             Path& path);
  // The same under the weights that a tree to its target was grown with.
  Found find(const Commodity& commodity, const Tree& tree, const PerArc<double>& weights,
             Path& path);
  bool has_path(const Commodity& commodity);

  // Each takes simple paths between the commodity's ends, over usable arcs.
  bool allows(const Commodity& commodity, PathView path);
  bool allows_without_backup(const Commodity& commodity, PathView path);
  // These three are for a commodity that asks for protection.
  bool is_backup(const Commodity& commodity, PathView primary, PathView backup);
  bool has_backup(const Commodity& commodity, PathView primary);
  bool find_backup(const Commodity& commodity, PathView primary, const Weight& weight,
                   Path& backup);
  // These two are for any commodity, and know only of its limits, tags and nodes.
  bool suits_as_backup(const Commodity& commodity, PathView path) {
    return keeps_to(rules_for(commodity), path);
  }
  bool find_within_limits(const Commodity& commodity, const Weight& weight, Path& path);

 private:
  struct Rules {
    Commodity commodity;
    // With no limit on drained elements, which suits a backup.
    LabelSearch::Query query;
    std::uint32_t fewest_drains = LabelSearch::kNoLimit;
    // Sorted.
    std::vector<NodeId> avoided;
    // Empty unless it is allowed.
    Path pin;
    // Whether only paths with a backup are allowed. It may turn out to have none.
    bool needs_backup = false;
    // An allowed path and its backup. Empty until a path has been met that has none.
    Path primary;
    Path backup;

    LabelSearch::Query primary_query(double cutoff = kInfinity) const {
      return {query.source,
              query.target,
              {query.limits.hops, query.limits.delay, fewest_drains, query.limits.segments},
              cutoff};
    }
  };

  Rules& rules_for(const Commodity& commodity);
  void count_drains(Rules& rules);
  void find_pair(Rules& rules);
  bool protected_enough(Rules& rules, PathView primary);
  bool open(const Rules& rules, ArcId arc) const;
  bool keeps_to(const Rules& rules, PathView path) const;
  bool clear_of_marks(PathView path) const;
  bool backup_exists(const Rules& rules, PathView primary);

  const Graph* graph_;
  std::optional<LabelSearch> search_;
  std::optional<Exposure> exposure_;
  std::unordered_map<const Constraints*, Rules> rules_;
  Path scratch_;
};

}  // namespace fluxo

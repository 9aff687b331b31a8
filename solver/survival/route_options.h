#pragma once

#include <functional>

#include "solver/model/igp/spread.h"
#include "solver/paths/backup_finder.h"
#include "solver/segments/list_check.h"
#include "solver/survival/case_table.h"
#include "solver/survival/survival_problem.h"

// Other routes that a commodity may take, for the walk to weigh. Both classes are workspaces, and
// borrow what they are given. The commodity's own route is lifted from the table meanwhile.
namespace fluxo {

inline PathView way_of(const RouteView& route) {
  return route.list.empty() ? route.footprint.arcs() : route.list;
}

// The view is valid only during the call. Returns whether it is the best so far and heats nothing.
using OfferRoute = std::function<bool(const RouteView&)>;

// Paths with their backups, found by the table's penalties.
class PathOptions {
 public:
  PathOptions(const SurvivalProblem& problem, const CaseTable& table, Random& random);

  // What a unit of weighted excess is worth, in the problem's units.
  void set_excess_price(double price) { excess_price_ = price; }

  void offer_backup(CommodityId id, PathView path, const OfferRoute& offer);
  // `hot` is a case that the route loads, or null.
  void offer_path(CommodityId id, const RouteView& route, const Case* hot, const OfferRoute& offer);
  // A path whose backup survives all that can be survived, if it finds one.
  void offer_protected(CommodityId id, const OfferRoute& offer);

 private:
  double path_weight(const Commodity& commodity, ArcId arc);
  template <class Extra>
  double find_path(CommodityId id, Extra extra, Path& path);
  bool find_path_for_backup(CommodityId id, PathView backup);

  const SurvivalProblem* problem_;
  const CaseTable* table_;
  Random* random_;
  double excess_price_ = 1;
  // The least that each arc weighs in a path.
  PerArc<double> floors_;
  PathFinder finder_;
  // Absent unless the graph has failures.
  std::optional<BackupFinder> backups_;
  std::vector<FailureId> hitting_;
  Path path_;
  Path backup_;
};

// Segment lists that are a small edit away from a route's own.
class ListOptions {
 public:
  ListOptions(const SurvivalProblem& problem, Random& random)
      : problem_(&problem), random_(&random), check_(problem.graph()) {}

  void offer_lists(CommodityId id, const RouteView& route, const Case* hot,
                   const OfferRoute& offer);
  // Offers nothing if it is not allowed.
  bool offer_igp(CommodityId id, const OfferRoute& offer);

 private:
  bool offer_list(CommodityId id, const OfferRoute& offer);
  ArcId arc_near(const RouteView& route, const Case* hot);
  void drop_a_segment();
  void divert(ArcId arc);

  const SurvivalProblem* problem_;
  Random* random_;
  ListCheck check_;
  Spread spread_;
  Path list_;
};

}  // namespace fluxo

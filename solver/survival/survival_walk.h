#pragma once

#include "solver/survival/route_options.h"

namespace fluxo {

// How a walk's routes fare, in the order of concerns.
struct Standing {
  // Whether some intact arc is above what the problem allows it.
  bool overloaded = false;
  std::size_t unprotected = 0;
  double worst = 0;
  double excess = 0;
  double peak = 0;
  // With the tolls.
  double value = 0;
  // The sum of volume x hops.
  double backups = 0;
};

// How a walk weighs its moves.
struct Bearing {
  // Enough for any excess to outweigh the value.
  static constexpr double kHighPrice = 1e6;
  // As good as no limit on a weight, and still within a float's range.
  static constexpr double kHighWeight = 1e20;

  CaseLimits limits;
  // Of a unit of weighted excess, in the problem's units.
  double excess_price = kHighPrice;
  // How high a case's weight may rise. With 1, the walk is a descent, and never adds excess.
  double most_weight = 1;
  // Whether it looks at any demand, and not only at those that load a hot case.
  bool roams = false;
  // Whether it may change only backups.
  bool keeps_paths = false;
};

// A local search that weights its constraints. Each kick takes a hot case, and offers other routes
// to one demand that loads it. If none is better, that case's weight rises, until it pays to pass
// the excess on to other cases, from where other demands may clear it.
//
// It borrows the problem, and keeps to its limits on moves and on steering.
class SurvivalWalk {
 public:
  SurvivalWalk(const SurvivalProblem& problem, Random random);
  SurvivalWalk(const SurvivalWalk&) = delete;
  SurvivalWalk& operator=(const SurvivalWalk&) = delete;

  void set_bearing(const Bearing& bearing);
  CaseTable& table() { return table_; }
  const CaseTable& table() const { return table_; }
  Random& random() { return random_; }
  // It takes a pass over the arcs.
  Standing standing() const;

  // Each of these returns whether it has moved a demand.
  bool kick();
  // Gives an unprotected demand a path with a backup, whatever that heats.
  bool protect(CommodityId id);
  // Gives the demand the route that it started with, unless that does harm. Up to `slack` of excess
  // is none.
  bool take_back(CommodityId id, double slack);
  bool unprotected(CommodityId id) const { return losses_[id] > 0; }

  // It remembers one set of routes, in time that follows the changes since the last.
  void keep();
  const Routes& kept() const { return kept_; }
  void go_to_kept();
  // Takes these routes, and keeps them.
  void go_to(const Routes& routes);

  // How often each arc, and each failure, has had a hot case that a kick could not help.
  const PerArc<double>& arc_blame() const { return arc_blame_; }
  const IdVector<FailureId, double>& failure_blame() const { return failure_blame_; }

 private:
  // A route's worth to the commodity that is lifted.
  struct Rating {
    std::size_t losses = 0;
    double excess = 0;
    double total = kInfinity;
  };

  struct Lenience {
    // Whether fewer losses outweigh all else.
    bool protecting;
    // The added excess that is overlooked.
    double slack;
  };

  template <class Offers>
  bool reroute(CommodityId id, Offers offers, Lenience lenience = {});
  bool allows(CommodityId id, const RouteView& route) const;
  double value_of(CommodityId id, const RouteView& route) const;
  std::size_t losses_of(CommodityId id, const RouteView& route) const;
  bool is_origin(CommodityId id, const RouteView& route) const;

  bool is_free(CommodityId id) const;
  std::optional<CommodityId> pick_loader(const Case& hot);
  CommodityId pick_any();
  bool make_way();
  void blame(const Case& hot);

  void put(CommodityId id, Installed installed);
  void replace(CommodityId id, Installed installed);
  void count(CommodityId id, int sign);

  const SurvivalProblem* problem_;
  Random random_;
  Bearing bearing_;
  CaseTable table_;
  // It has the one that suits the graph.
  std::optional<PathOptions> paths_;
  std::optional<ListOptions> lists_;

  Routes routes_;
  // How many failures cut each commodity off that need not.
  IdVector<CommodityId, std::size_t> losses_;
  // The commodities that load each arc when nothing has failed.
  PerArc<std::vector<CommodityId>> users_;
  std::size_t unprotected_ = 0;
  std::size_t moved_ = 0;
  std::size_t steered_ = 0;
  // All of the value that is no sum over arcs.
  RunningSum route_values_;
  RunningSum backups_;

  Routes kept_;
  std::vector<CommodityId> since_kept_;
  // Of so many demands that load a hot case, at most, a kick takes the largest.
  double greed_;
  std::uint64_t kicks_ = 0;
  PerArc<double> arc_blame_;
  IdVector<FailureId, double> failure_blame_;
  Path chosen_way_;
  Path chosen_backup_;
};

}  // namespace fluxo

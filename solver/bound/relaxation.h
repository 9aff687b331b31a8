#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solver/bound/forest.h"
#include "solver/bound/fractional_routing.h"

namespace fluxo {

// The problem with commodities that may split, solved by column generation on an augmented
// Lagrangian. It yields a price for each arc, a lower bound, and a start for the search.
class Relaxation {
 public:
  // Borrows the start's problem and the team. With a floating limit, the goal has no cost or kinks.
  // `whole_commodities` turns on the charges for narrow arcs; the limit must then never rise.
  // Segment lists get none, since the IGP may split them.
  Relaxation(const Assignment& start, const Goal& goal, ArcPrices::Limit limit,
             bool whole_commodities, Team& team);

  // One for the least cost of shedding within capacity, with the routing's cost at this weight. The
  // prices are at least 1. A commodity is shed, at the start and after rounding, if its way is
  // empty.
  Relaxation(const Assignment& start, double cost_weight, ShedPrices shed_prices, Team& team);

  // Starts from the prices of an earlier relaxation with a like goal.
  void resume(const PerArc<double>& prices) { arc_prices_.resume(prices); }
  // Keeps paths, flows and prices, and forgets the bound. The cost weight and the price of steering
  // must stay the same.
  void set_goal(const Goal& goal);
  // Makes excess dearer, if it is not yet at the price that was asked for.
  void raise_excess_price();
  // Puts a price on strain, which adds this share of the price of excess on the arc that is now the
  // fullest. The last kink must be the limit, at capacity. It forgets the bound.
  void price_strain(double share);

  // Finds new paths and a bound, then rebalances flows and prices. Does less once the deadline
  // has passed.
  void pass(const Deadline& deadline);

  // The goal that it bounds. Its excess price starts lower than was asked for, since prices of very
  // different sizes settle slowly.
  const Goal& goal() const { return goal_; }
  // The best bound so far: on the goal's value, or on the limit if that floats.
  std::optional<double> bound() const { return bound_; }
  // The prices that proved the bound.
  const PerArc<double>& prices() const { return best_prices_; }
  // An estimate of how far the bound may still rise; times supply() if the limit floats.
  double residual() const { return residual_; }
  const PathCosts& costs() const { return costs_; }
  // The most by which a unit of excess can take a routing's value below the bound.
  double excess_allowance() const;
  double typical_price() const { return typical_price_; }
  // The fractional routing's load above the limit, on the arcs that pay the full price for it.
  double paid_excess() const { return paid_excess_; }

  // What all capacity is worth at these prices.
  double supply(const PerArc<double>& prices) const;
  // The utilisation that its prices prove every routing to reach on some arc. 0 if the deadline
  // passes first.
  double proved_peak(const Deadline& deadline);
  // The least value of the goal's linear part, which no limit can lower. Absent if the deadline
  // passes first.
  std::optional<double> unlimited_bound(const Deadline& deadline);
  // What its prices prove of the goal without its price of steering. Absent if the deadline passes
  // first.
  std::optional<double> bound_without_steering(const Deadline& deadline);

  // The volume that its prices prove to be shed by every routing that fits. 0 if the deadline
  // passes first.
  double least_shed(const Deadline& deadline);

  // Gives each commodity one of its paths, keeping the loads near those of the fractional routing.
  // Those that are `spared`, which are sorted, stay fractional in fractional().
  void round(Assignment& assignment, const Deadline& deadline,
             std::span<const CommodityId> spared = {}) {
    fractional_.round(arc_prices_, assignment, deadline, spared);
  }

  const FractionalRouting& fractional() const { return fractional_; }
  Forest& forest() { return forest_; }
  const Forest& forest() const { return forest_; }

 private:
  // No commodity pays more than `most` for a unit.
  std::optional<double> shortest_total(const PathCosts& costs, const PerArc<double>& prices,
                                       const Deadline& deadline, double most = kInfinity);
  // The bound that these prices give, if all commodities' shortest paths cost so much at them.
  double bound_at(const PerArc<double>& prices, double shortest) const;
  bool price(const Deadline& deadline);
  // For assertions: a true bound is no higher than the value of the fractional routing.
  bool below_fractional_routing(double bound) const;

  const Problem* problem_;
  ArcPrices::Limit limit_;
  double typical_price_;
  double asked_excess_price_ = 0;
  Goal goal_;
  // Where it is, costs_ points to it.
  std::shared_ptr<const ShedPrices> shed_prices_;
  PathCosts costs_;
  ArcPrices arc_prices_;
  Forest forest_;
  FractionalRouting fractional_;
  std::vector<FractionalGroup::Scratch> scratches_;
  std::optional<double> bound_;
  PerArc<double> best_prices_;
  double residual_ = kInfinity;
  double paid_excess_ = 0;
};

}  // namespace fluxo

#pragma once

#include <vector>

#include "solver/bound/flow_balancer.h"
#include "solver/run/deadline.h"
#include "solver/run/random.h"
#include "solver/run/team.h"

namespace fluxo {

// A routing in which commodities may split, as one FractionalGroup for each of the problem's
// groups.
class FractionalRouting {
 public:
  // Borrows the start's problem and the team.
  FractionalRouting(const Assignment& start, const PathCosts& costs, Team& team);

  FractionalGroup& operator[](std::size_t group) { return groups_[group]; }
  const FractionalGroup& operator[](std::size_t group) const { return groups_[group]; }

  // The arcs that one sweep visits.
  std::size_t sweep_size() const;

  // What the flows put on each arc and pay before prices, summed afresh.
  struct Totals {
    PerArc<double> loads;
    double cost = 0;
  };
  Totals totals() const;
  // For assertions: whether each commodity's flows add up to its volume, and all to these loads.
  bool adds_up(const ArcPrices& prices) const;

  // Moves the multipliers to the prices and then balances every choice, so many times.
  void balance(ArcPrices& prices, int sweeps, const Deadline& deadline);

  // Puts each commodity on one path, here and in `assignment`. The largest go first, and the rest
  // are balanced again in between, so that small commodities make up for what large ones upset.
  // The `spared`, which are sorted, stay fractional here, and get their fullest path there.
  void round(ArcPrices& prices, Assignment& assignment, const Deadline& deadline,
             std::span<const CommodityId> spared);

 private:
  struct Undecided {
    double volume;
    CommodityId commodity;
    FractionalGroup* group;
    FractionalGroup::Choice* choice;
  };

  std::vector<Undecided> undecided(std::span<const CommodityId> spared);
  static void settle(const Undecided& open, ArcPrices& prices);

  const Problem* problem_;
  Team* team_;
  std::vector<FractionalGroup> groups_;
  std::vector<FlowBalancer> balancers_;
  std::vector<ArcPrices> shares_;
  std::vector<FractionalGroup*> order_;
  Random random_{1};
};

}  // namespace fluxo

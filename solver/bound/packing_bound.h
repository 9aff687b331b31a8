#pragma once

#include <vector>

#include "solver/bound/knapsack.h"
#include "solver/model/problem.h"
#include "solver/run/deadline.h"
#include "solver/run/team.h"

namespace fluxo {

// A lower bound that knows commodities to be whole. Where they are large against the arcs, it is
// far higher than the Relaxation's.
//
// Each commodity has a potential at each node, and pays an arc the fall in potential along it, less
// its own cost there. Each arc then packs the whole commodities that pay it best, whether or not
// those make up paths. Any potentials prove a bound, and the volume algorithm (Barahona and Anbil,
// 2000) raises that. It ignores constraints and drains, which only weakens it.
class PackingBound {
 public:
  // Whether all commodities take one path, and a step would take no more than milliseconds.
  static bool suits(const Problem& problem);

  // Borrows the problem and the team. It bounds the goal's value, without the price of excess, over
  // the routings within the goal's limit. That may be infinite. It starts from a relaxation's
  // prices.
  PackingBound(const Problem& problem, const Goal& goal, const PerArc<double>& prices, Team& team);

  // Makes up to so many steps. `value` is that of a good routing within the limit.
  void raise(double value, std::size_t steps, const Deadline& deadline);

  double limit() const { return limit_; }
  double bound() const { return bound_; }
  // Whether more steps would gain next to nothing.
  bool finished() const;

 private:
  // A value for each node and commodity, a node's side by side.
  using Table = std::vector<double>;

  std::size_t at(NodeId node, CommodityId id) const {
    return index(node) * problem_->size() + index(id);
  }
  void start_from(const Goal& goal, const PerArc<double>& prices);
  // Returns the bound that they prove, and leaves in imbalance_ how the packed arcs miss being
  // paths.
  double evaluate(const Table& potentials);
  double pack(ArcId arc, const Table& potentials, Knapsack& knapsack);
  double weighted_product(const Table& a, const Table& b) const;
  void step(double value);

  const Problem* problem_;
  Team* team_;
  Curve curve_;
  double limit_;
  std::vector<double> volumes_;
  // What a unit of each commodity pays on the arc, before any price.
  PerArc<std::vector<double>> costs_;
  std::vector<Knapsack> knapsacks_;
  PerArc<std::vector<Knapsack::Item>> packed_;
  PerArc<double> earnings_;
  Table best_;
  Table trial_;
  Table imbalance_;
  // A running mean of the imbalances.
  Table direction_;
  double bound_ = 0;
  // A step aims to close this share of the gap.
  double ambition_;
  int misses_ = 0;
  // The most that a new imbalance weighs in the direction.
  double most_weight_;
  std::size_t steps_ = 0;
  double bound_at_review_ = 0;
};

}  // namespace fluxo

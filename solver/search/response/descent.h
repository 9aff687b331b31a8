#pragma once

#include <vector>

#include "solver/model/assignment.h"
#include "solver/run/deadline.h"
#include "solver/search/response/best_response.h"

namespace fluxo {

// The commodities that cross an arc above this utilisation, the largest first.
std::vector<CommodityId> largest_above(const Assignment& assignment, double limit);

// Moves commodities, one at a time, to their best response. A workspace for one problem and goal.
class Descent {
 public:
  Descent(const Problem& problem, const Goal& goal)
      : goal_(goal), least_slope_(goal.curve.first_slope), response_(problem.graph(), goal) {}

  // For a goal that differs only in its curve and its limit.
  void set_goal(const Goal& goal) {
    goal_ = goal;
    goal_.curve.first_slope = std::max(least_slope_, goal.curve.first_slope);
    response_.set_curve(goal);
  }

  // From now on it makes no move that adds to the load above this utilisation, whatever that would
  // gain.
  void keep_to(double utilization) { kept_ = utilization; }

  // Goes through `commodities`, in order, until none moves or `passes` are done.
  void improve(Assignment& assignment, std::span<const CommodityId> commodities, int passes,
               const Deadline& deadline);

  // The same for whichever commodities cross an arc that is above the limit, by at most
  // `most_excess`. It gives up once its fruitless searches outnumber its moves by a few more than
  // `misses`.
  void relieve(Assignment& assignment, std::size_t misses, const Deadline& deadline,
               double most_excess = kInfinity);

 private:
  bool move(Assignment& assignment, CommodityId id);

  Goal goal_;
  double least_slope_;
  std::optional<double> kept_;
  BestResponse response_;
  Path path_;
};

}  // namespace fluxo

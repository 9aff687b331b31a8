#pragma once

#include <vector>

#include "solver/model/goal.h"
#include "solver/model/problem.h"

namespace fluxo {

// A path for each commodity of a problem, in flat arrays, with the loads and cost that follow.
class Assignment {
 public:
  // Borrows the problem. `routing` gives a valid path for each of its commodities.
  Assignment(const Problem& problem, const Routing& routing);

  const Problem& problem() const { return *problem_; }

  // Valid until the next assign().
  PathView operator[](CommodityId id) const {
    return PathView(arcs_).subspan(spans_[id].begin, spans_[id].length);
  }
  // `path` must not be a view into this assignment.
  void assign(CommodityId id, PathView path);

  const PerArc<double>& loads() const { return loads_; }
  double cost() const { return cost_; }

  // Sums loads and cost afresh, which rids them of the rounding errors of many assign() calls.
  void recount();

  Figures figures(const Curve& congestion) const {
    return measure(problem_->graph(), congestion, loads_, cost_);
  }
  // With the excess over the limit at the goal's price.
  double value(const Goal& goal) const;
  // The load above this utilisation, summed over arcs.
  double excess(double limit) const;

  // The commodities whose path in `other` is another.
  std::vector<CommodityId> differences(const Assignment& other) const;
  // What turns `base` into this assignment, in the network's own terms.
  std::vector<Move> moves_from(const Assignment& base) const;

 private:
  struct Span {
    std::uint32_t begin = 0;
    std::uint32_t length = 0;
  };

  void book(CommodityId id, double sign);
  void compact();

  const Problem* problem_;
  IdVector<CommodityId, Span> spans_;
  Path arcs_;
  std::size_t unused_ = 0;
  PerArc<double> loads_;
  double cost_ = 0;
};

}  // namespace fluxo

#pragma once

#include "solver/model/assignment.h"
#include "solver/search/response/best_response.h"

namespace fluxo {

// Returns steered commodities to the IGP, where they may follow it. A workspace for one problem
// that steers, which it borrows.
class TakeBack {
 public:
  // What a return loses is measured by the goal, without its price of steering.
  TakeBack(const Problem& problem, Goal goal);

  // Those that lose no more than this, the smallest first.
  void idle(Assignment& assignment, double most_loss);
  // Those that lose least, until no more than so many demands are steered. Returns what the last
  // one lost.
  double down_to(Assignment& assignment, std::uint64_t most);

 private:
  ArcId direct(CommodityId id) const {
    return node_segment((*problem_)[id].source, (*problem_)[id].target);
  }
  std::vector<CommodityId> returnable(const Assignment& assignment);
  double loss(const Assignment& assignment, CommodityId id);
  void take_back(Assignment& assignment, CommodityId id) const;

  const Problem* problem_;
  BestResponse response_;
  ListCheck check_;
};

}  // namespace fluxo

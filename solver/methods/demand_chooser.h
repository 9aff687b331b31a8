#pragma once

#include "solver/methods/parameters.h"
#include "solver/model/assignment.h"
#include "solver/run/random.h"

namespace fluxo {

// Picks the commodities that one random descent tries to reroute.
class DemandChooser {
 public:
  // Borrows the assignment, which has commodities. An arc is overloaded above `limit`.
  DemandChooser(const Assignment& assignment, DemandChoice choice, double limit);

  // `missed` is the share of its allowed misses in a row that the descent has had.
  CommodityId choose(double missed, Random& random);
  // Call it after each change of the assignment.
  void note_change(CommodityId id);

 private:
  CommodityId least_changed(Random& random);
  std::optional<CommodityId> overloading(Random& random);

  const Assignment* assignment_;
  DemandChoice choice_;
  double limit_;
  IdVector<CommodityId, std::uint32_t> changes_;
  // Both are made when needed, and dropped at each change.
  std::vector<CommodityId> least_changed_;
  std::optional<std::vector<std::vector<CommodityId>>> users_of_overloaded_;
};

}  // namespace fluxo

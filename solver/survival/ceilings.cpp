#include "solver/survival/ceilings.h"

namespace fluxo {

Ceilings Ceilings::of(const Policy& policy) {
  const double intact = policy.utilization_ceiling.value_or(1);
  const double failed = policy.survive.any() ? policy.failure_ceiling.value_or(1) : intact;
  return {std::min(intact, failed), failed};
}

Ceilings::Need Ceilings::need_of(const Routing& routing, ArcId arc) const {
  const double load = routing.load(arc);
  if (const FailureLoads& loads = routing.failure_loads()) {
    if (const auto [highest, failure] = loads.highest(arc, load);
        highest / failed > load / intact) {
      return {highest / failed, highest, failure};
    }
  }
  return {load / intact, load};
}

}  // namespace fluxo

#pragma once

#include "solver/model/routing.h"

namespace fluxo {

// The utilisations that arcs should keep to: with no failure, and under each one to be survived.
struct Ceilings {
  // The case in which an arc comes nearest to its ceiling, and the capacity that keeps it there.
  struct Need {
    double capacity = 0;
    double load = 0;
    FailureId failure = kNone<FailureId>;
  };

  static Ceilings of(const Policy& policy);

  // For an arc with this load when nothing has failed, and this highest one.
  double capacity_needed(double load, double highest) const {
    return std::max(load / intact, highest / failed);
  }
  // Under survive, the routing has its failure loads.
  Need need_of(const Routing& routing, ArcId arc) const;

  double intact = 1;
  double failed = 1;
};

}  // namespace fluxo

#pragma once

#include "solver/run/deadline.h"
#include "solver/upgrades/market.h"

namespace fluxo {

struct PriceBound {
  double least = 0;
  // For each good, the amount in the cheapest cover of the cuts. It need not be a whole number.
  Steps amounts;
};

// No plan is cheaper than this, even if demands may split and are routed afresh after each failure.
// All traffic out of a set of nodes must cross the arcs that leave it, so each such cut that is too
// narrow, under some failure, calls for steps on its links.
//
// The goods' arcs may be down, and a good may be bought several times over. The routing tells which
// demands are carried and protected. Once the deadline has passed, it returns what it has.
PriceBound bound_price(const Network& network, const Routing& routing, std::span<const Good> goods,
                       const Ceilings& ceilings, const Deadline& deadline);

}  // namespace fluxo

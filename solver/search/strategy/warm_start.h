#pragma once

#include <memory>
#include <optional>

#include "solver/model/elements.h"
#include "solver/model/policy.h"

namespace fluxo {

struct ForestShapes;

// The prices that a search ended with, from which a search of a like problem starts faster.
struct WarmStart {
  // Names the prices' arcs.
  Arcs arcs;
  Objective objective = Objective::kCost;
  double congestion_weight = 0;
  // Empty if there are none.
  PerArc<double> prices;
  PerArc<double> peak_prices;
  // The blend that came nearest to a ceiling on congestion, if one was in the way.
  std::optional<double> ceiling_weight;
  // These help whatever the objective. Null if there are none.
  std::shared_ptr<const ForestShapes> trees;
};

// The prices of `old_arcs`, for the arcs of the same names. Empty if they are.
PerArc<double> renamed(const PerArc<double>& prices, const Arcs& old_arcs, const Arcs& arcs);

}  // namespace fluxo

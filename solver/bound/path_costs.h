#pragma once

#include <algorithm>

#include "solver/model/problem.h"

namespace fluxo {

// What it costs to leave out a unit of each commodity.
using ShedPrices = IdVector<CommodityId, double>;

// What the relaxation charges a unit of volume, before prices.
//
// A split commodity can trickle through an arc that is too narrow for it, which a whole one cannot.
// So such an arc charges for the share of the commodity that would be excess even if it were alone
// there. No routing within the limit pays this, so the bound still holds for those, and is much
// tighter.
struct PathCosts {
  double cost_weight = 0;
  double narrow_price = 0;
  double limit = 1;
  // As in ListPrices.
  double steer_price = 0;
  double indifference = 0;
  // Null unless commodities may be shed. The way of one that is shed is empty.
  const ShedPrices* shed_prices = nullptr;

  double shed_price(CommodityId id) const {
    return shed_prices != nullptr ? (*shed_prices)[id] : kInfinity;
  }

  bool has_narrow_arcs(const Problem& problem, double volume) const {
    return narrow_price > 0 && volume > limit * problem.smallest_capacity();
  }

  double narrow_charge(const Graph& graph, ArcId arc, double volume) const {
    return narrow_price * std::max(0.0, 1 - limit * graph.capacity(arc) / volume);
  }

  double narrow_charges(const Problem& problem, PathView path, double volume) const {
    double total = 0;
    if (has_narrow_arcs(problem, volume)) {
      for (const ArcId arc : path) {
        total += narrow_charge(problem.graph(), arc, volume);
      }
    }
    return total;
  }

  double of(const Problem& problem, const Problem::Group& group, CommodityId id,
            PathView way) const {
    if (way.empty()) {
      return shed_price(id);
    }
    const Graph& graph = problem.graph();
    const double cost =
        cost_weight > 0 ? cost_weight * graph.unit_cost(footprint_of(graph, way), group.own_costs)
                        : 0;
    return cost + narrow_charges(problem, way, group.least_volume) +
           (problem.steers(way) ? steer_price / problem[id].volume : 0);
  }
};

}  // namespace fluxo

#include "solver/search/strategy/warm_start.h"

namespace fluxo {

PerArc<double> renamed(const PerArc<double>& prices, const Arcs& old_arcs, const Arcs& arcs) {
  PerArc<double> result(prices.empty() ? 0 : arcs.slot_count());
  if (!prices.empty()) {
    arcs.for_each([&](ArcId id, const Arc& arc) {
      const std::optional<ArcId> old = old_arcs.find(arc.name);
      result[id] = old ? prices[*old] : 0;
    });
  }
  return result;
}

}  // namespace fluxo

#include "solver/search/core/core_loads.h"

#include <algorithm>
#include <cassert>

namespace fluxo {

CoreLoads::CoreLoads(const Core& core, const OptionScan& scan, const PerArc<double>& surcharges)
    : core_(&core),
      scan_(&scan),
      kinks_(core.goal().curve.kinks),
      arcs_(core.arcs().size()),
      outlooks_(core.arcs().size() + 1) {
  const double limit = core.goal().limit;
  double slope_at_limit = 0;
  for (Curve::Kink& kink : kinks_) {
    kink.at -= limit;
    slope_at_limit += kink.at <= 0 ? kink.rise : 0;
  }
  for (const CoreArcId id : arcs_.ids()) {
    const Core::Arc& arc = core.arcs()[id];
    State& state = arcs_[id];
    state = {.excess = arc.fixed_load - limit * arc.capacity,
             .price = arc.price,
             .least_net_charge = kInfinity,
             .capacity = arc.capacity,
             .base_penalty = std::max(0.0, arc.price - slope_at_limit)};
    // The charge less the price is convex, so it is least at a kink, the limit or load 0.
    const auto consider = [&](double at) {
      const double excess = std::min(at, 0.0) * arc.capacity;
      const double net_charge = curve_at(id, excess) - arc.price * excess;
      if (net_charge < state.least_net_charge) {
        state.least_net_charge = net_charge;
        state.ideal_excess = excess;
      }
    };
    consider(0);
    consider(-limit);
    for (const Curve::Kink& kink : kinks_) {
      consider(kink.at);
    }
    set_surcharge(id, surcharges[arc.id]);
  }
}

Outlook CoreLoads::curved_outlook_at(CoreArcId arc, double excess) const {
  const State& state = arcs_[arc];
  double slope = excess >= 0 ? state.penalty : 0;
  double room = excess >= 0 ? 0 : -excess;
  double rise = excess >= 0 ? 0 : state.penalty;
  for (const Curve::Kink& kink : kinks_) {
    const double ahead = kink.at * state.capacity - excess;
    if (ahead <= 0) {
      slope += kink.rise;
      continue;
    }
    if (std::abs(kink.at) < kSameKink) {
      rise += kink.rise;
    } else if (ahead < room || rise == 0) {
      room = ahead;
      rise = kink.rise;
    }
    break;
  }
  return scan_->outlook(room, rise, slope);
}

void CoreLoads::set_surcharge(CoreArcId arc, double surcharge) {
  State& state = arcs_[arc];
  const double most = core_->goal().excess_price;
  state.surcharge = std::min(surcharge, most);
  state.penalty = std::min(state.base_penalty + surcharge, most);
  assert(state.penalty >= 0 && std::isfinite(state.penalty));
  outlooks_[arc] = outlook_at(arc, state.excess);
}

void CoreLoads::adapt(double growth, double decay, double least,
                      std::vector<CoreArcId>& overloaded) {
  assert(growth >= 1 && decay > 0 && decay <= 1);
  overloaded.clear();
  for (const CoreArcId arc : arcs_.ids()) {
    const bool over = arcs_[arc].excess > 0;
    set_surcharge(arc, std::max(least, arcs_[arc].surcharge * (over ? growth : decay)));
    if (over) {
      overloaded.push_back(arc);
    }
  }
}

void CoreLoads::save_surcharges(PerArc<double>& surcharges) const {
  for (const CoreArcId arc : arcs_.ids()) {
    surcharges[core_->arcs()[arc].id] = arcs_[arc].surcharge;
  }
}

}  // namespace fluxo

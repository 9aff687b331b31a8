#include "solver/model/survival/failure_loads.h"

namespace fluxo {

FailureLoads::FailureLoads(std::shared_ptr<const Graph> graph) : graph_(std::move(graph)) {
  columns_.grow_to(graph_->arc_count());
}

const FailureLoads::Column& FailureLoads::column(ArcId arc) const {
  static const Column empty;
  const CopyOnWrite<Column>& own = columns_[index(arc)];
  return own ? *own : empty;
}

void FailureLoads::Column::add(FailureId failure, double load, int sign) {
  auto place = std::ranges::lower_bound(shifts, failure, {}, &Shift::failure);
  if (place == shifts.end() || place->failure != failure) {
    place = shifts.insert(place, {failure});
  }
  sign > 0 ? place->load.add(load) : place->load.remove(load);
  const double now = place->load.signed_value();
  if (place->load.empty()) {
    shifts.erase(place);
  }
  if (now > most.load || (now > 0 && now == most.load && failure < most.failure)) {
    most = {now, failure};
  } else if (failure == most.failure) {
    most = {};
    for (const Shift& shift : shifts) {
      if (shift.load.signed_value() > most.load) {
        most = {shift.load.signed_value(), shift.failure};
      }
    }
  }
}

void FailureLoads::count(const Installed& installed, double volume, int sign) {
  Failover failover(*graph_);
  count(installed, volume, sign, failover);
}

void FailureLoads::count(const Installed& installed, double volume, int sign, Failover& failover) {
  if (volume == 0) {
    return;
  }
  const RouteView route = RouteView::of(installed);
  for (const FailureId failure : failover.hitting(route)) {
    const auto shift = [&](Footprint footprint, double load) {
      footprint.for_each([&](ArcId arc, double share) {
        columns_.edit(index(arc)).edit().add(failure, share * load, sign);
      });
    };
    shift(route.footprint, -volume);
    shift(failover.after(route, failure), volume);
  }
}

double FailureLoads::shift(ArcId arc, FailureId failure) const {
  const std::vector<Shift>& shifts = column(arc).shifts;
  const auto found = std::ranges::lower_bound(shifts, failure, {}, &Shift::failure);
  return found != shifts.end() && found->failure == failure ? found->load.signed_value() : 0;
}

FailureLoads::Highest FailureLoads::highest(ArcId arc, double load) const {
  const Highest& most = column(arc).most;
  return most.load > kRounding * load ? Highest{load + most.load, most.failure} : Highest{load};
}

Survival FailureLoads::measure(const Graph& graph, const PerArc<double>& loads,
                               double limit) const {
  Survival survival;
  for (const ArcId arc : graph.arcs()) {
    const double capacity = graph.capacity(arc);
    const auto [load, failure] = highest(arc, loads[arc]);
    if (capacity > 0 && load / capacity > survival.utilization) {
      survival = {load / capacity, survival.excess, 0, failure, arc};
    }
    if (capacity > 0 && excess_over(load, limit * capacity) > 0) {
      const std::vector<Shift>& shifts = column(arc).shifts;
      const auto unshifted = static_cast<double>(graph.failures()->size() + 1 - shifts.size());
      survival.excess += unshifted * excess_over(loads[arc], limit * capacity);
      for (const Shift& shift : shifts) {
        survival.excess += excess_over(loads[arc] + shift.load.signed_value(), limit * capacity);
      }
    }
  }
  return survival;
}

IdVector<FailureId, FailureLoads::Peak> FailureLoads::peaks(const Graph& graph,
                                                            const PerArc<double>& loads) const {
  IdVector<FailureId, Peak> peaks(graph.failures()->size());
  for (const ArcId arc : graph.arcs()) {
    const std::vector<Shift>& shifts = column(arc).shifts;
    auto next = shifts.begin();
    for (const FailureId failure : graph.usable(arc) ? peaks.ids() : IdRange<FailureId>()) {
      const bool shifted = next != shifts.end() && next->failure == failure;
      const double load = loads[arc] + (shifted ? (next++)->load.signed_value() : 0);
      if (load > kRounding * loads[arc] &&
          load / graph.capacity(arc) > peaks[failure].utilization) {
        peaks[failure] = {load / graph.capacity(arc), arc};
      }
    }
  }
  return peaks;
}

}  // namespace fluxo

#include "solver/model/routing.h"

#include <algorithm>
#include <functional>
#include <tuple>
#include <utility>

#include "solver/model/constraints.h"

namespace fluxo {

void RunningSum::add(double term) {
  if (term != 0) {
    ++terms_;
    accumulate(term);
  }
}

void RunningSum::remove(double term) {
  if (term != 0) {
    accumulate(-term);
    if (--terms_ == 0) {
      *this = {};
    }
  }
}

void RunningSum::accumulate(double term) {
  // Knuth's two-sum: the rounded sum, and exactly what the rounding lost.
  const auto two_sum = [](double a, double b) {
    const double sum = a + b;
    const double b_part = sum - a;
    return std::pair(sum, (a - (sum - b_part)) + (b - b_part));
  };
  const auto [sum, lost] = two_sum(high_, term);
  std::tie(high_, low_) = two_sum(sum, low_ + lost);
}

const Route Routing::kAbsent;

void Routing::route(const Network& network, DemandId demand, Installed installed) {
  const Graph& graph = network.graph();
  if (loads_.size() < graph.arc_count()) {
    loads_.resize(graph.arc_count());
    crossings_.resize(graph.arc_count());
  }
  mark_current(network);
  if (graph.igp() != nullptr || installed.has_lists()) {
    installed = installed.on(graph);
  }
  const Demand& traffic = network.demands()[demand];
  Route route{
      .state = RouteState::kRouted, .installed = std::move(installed), .volume = traffic.volume};
  if (route.installed.has_lists() && !route.installed.steered() && !route.has_backup()) {
    route.igp_segment = route.installed.segments().front();
  }
  route.cost = traffic.volume * graph.unit_cost(route.footprint(), traffic.arc_costs.get());
  if (const Constraints* constraints = traffic.constraints.get();
      constraints != nullptr && !route.installed.way().empty()) {
    const PathView backup = route.installed.backup();
    route.unprotected = constraints->protection != Protection::kNone && backup.empty();
    route.backup_too_narrow = graph.narrow_arcs(backup, traffic.volume) > 0;
    route.backup_drained = graph.drains(backup) > 0;
    route.pin_broken = !constraints->pinned_arcs.empty() &&
                       route.footprint() != Footprint(pinned_path(network.arcs(), *constraints));
  }
  replace(demand, std::move(route));
}

void Routing::mark_current(const Network& network) {
  const Graph* graph = network.graph().igp() != nullptr ? &network.graph() : nullptr;
  if (graph != segment_graph_.get()) {
    segment_graph_ = graph != nullptr ? network.shared_graph() : nullptr;
  }
}

void Routing::unroute(const Network& network, DemandId demand, RouteState reason) {
  replace(demand, {.state = reason, .volume = network.demands()[demand].volume});
}

void Routing::replace(DemandId demand, Route route) {
  routes_.grow_to(std::size_t{index(demand)} + 1);
  Route& current = routes_.edit(index(demand));
  if (current.installed.split() != route.installed.split()) {
    const auto place = std::ranges::lower_bound(split_, demand);
    route.installed.split() ? split_.insert(place, demand) : split_.erase(place);
    tally_.split_demands = split_.size();
  }
  count(current, -1);
  current = std::move(route);
  count(current, 1);
}

// Adds the route to the sums, or with a sign of -1 takes it out.
void Routing::count(const Route& route, int sign) {
  const auto add = [sign](RunningSum& sum, double term) {
    sign > 0 ? sum.add(term) : sum.remove(term);
  };
  const auto tick = [sign](auto& count, bool applies) {
    if (applies) {
      sign > 0 ? ++count : --count;
    }
  };
  route.footprint().for_each([&](ArcId arc, double share) {
    add(loads_[arc], share * route.volume);
    tick(crossings_[arc], true);
  });
  add(cost_, route.cost);
  add(shed_volume_, route.shed() ? route.volume : 0);
  tally_.shed_volume = shed_volume_.value();
  tick(tally_.routed_demands, route.routed());
  tick(tally_.unrouted_demands, route.unrouted());
  tick(tally_.shed_demands, route.shed());
  tick(tally_.unprotected_demands, route.unprotected);
  tick(tally_.broken_pins, route.pin_broken);
  tick(tally_.unfit_backups, route.unfit_backup());
  tick(tally_.awaiting_reprotection, route.awaits_reprotection);
  tick(backups_, route.has_backup());
  if (route.installed.has_lists()) {
    tick(tally_.listed_demands, true);
    tick(tally_.demands_by_igp, route.installed.by_igp());
    tick(tally_.steered_demands, route.installed.steered());
  }
}

void Routing::mark_for_reprotection(DemandId demand) {
  Route route = (*this)[demand];
  route.awaits_reprotection = true;
  replace(demand, std::move(route));
}

template <class Test>
std::vector<DemandId> Routing::first_with(std::size_t count, Test test) const {
  std::vector<DemandId> found;
  for (std::size_t slot = 0; found.size() < count; ++slot) {
    if (std::invoke(test, routes_[slot])) {
      found.push_back(id_at<DemandId>(slot));
    }
  }
  return found;
}

std::vector<DemandId> Routing::shed_demands() const {
  return first_with(tally_.shed_demands, &Route::shed);
}

std::vector<DemandId> Routing::awaiting_reprotection() const {
  return first_with(tally_.awaiting_reprotection,
                    [](const Route& route) { return route.awaits_reprotection; });
}

std::vector<DemandId> Routing::steered_demands() const {
  return first_with(tally_.steered_demands,
                    [](const Route& route) { return route.installed.steered(); });
}

PerArc<double> Routing::loads(const Graph& graph) const {
  PerArc<double> result(graph.arc_count());
  for (const ArcId arc : graph.arcs()) {
    result[arc] = load(arc);
  }
  return result;
}

bool Routing::overloads(const Graph& graph) const {
  for (const ArcId arc : graph.arcs()) {
    if (graph.usable(arc) && load(arc) > graph.capacity(arc) * kFitRatio) {
      return true;
    }
  }
  return false;
}

Figures Routing::figures(const Network& network, const Policy& policy) const {
  return measure(network.graph(), policy, loads(network.graph()), cost_.value(),
                 network.graph().steers() ? tally_.steered_demands : 0);
}

Summary Routing::summary(const Network& network, const Policy& policy, const Proof& proof) const {
  return summarize(policy, figures(network, policy), proof, tally_);
}

ArcUse arc_use(const Network& network, const Routing& routing, ArcId arc) {
  const Arc& element = network.arcs()[arc];
  const Node& source = network.nodes()[element.source];
  const Node& target = network.nodes()[element.target];
  const double load = routing.load(arc);
  return {.load = load,
          .utilization = element.capacity > 0 ? load / element.capacity : 0,
          .down = element.down || source.down || target.down,
          .drained = element.drained || source.drained || target.drained};
}

}  // namespace fluxo

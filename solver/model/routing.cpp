#include "solver/model/routing.h"

#include <algorithm>
#include <tuple>
#include <utility>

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

void Routing::route(const Network& network, DemandId demand, PathView path) {
  const Graph& graph = network.graph();
  if (loads_.size() < graph.arc_count()) {
    loads_.resize(graph.arc_count());
    crossings_.resize(graph.arc_count());
  }
  const Demand& traffic = network.demands()[demand];
  replace(demand, {.state = RouteState::kRouted,
                   .arcs = SmallPath(path),
                   .volume = traffic.volume,
                   .cost = traffic.volume * graph.unit_cost(path, traffic.arc_costs.get())});
}

void Routing::unroute(DemandId demand, RouteState state) {
  replace(demand, {.state = state});
}

void Routing::replace(DemandId demand, Route route) {
  routes_.grow_to(std::size_t{index(demand)} + 1);
  Route& current = routes_.edit(index(demand));
  for (const ArcId arc : current.arcs) {
    loads_[arc].remove(current.volume);
    --crossings_[arc];
  }
  cost_.remove(current.cost);
  routed_ -= current.routed() ? 1U : 0U;
  unrouted_ -= current.unrouted() ? 1U : 0U;

  current = std::move(route);
  for (const ArcId arc : current.arcs) {
    loads_[arc].add(current.volume);
    ++crossings_[arc];
  }
  cost_.add(current.cost);
  routed_ += current.routed() ? 1U : 0U;
  unrouted_ += current.unrouted() ? 1U : 0U;
}

PerArc<double> Routing::loads(const Graph& graph) const {
  PerArc<double> result(graph.arc_count());
  for (const ArcId arc : graph.arcs()) {
    result[arc] = load(arc);
  }
  return result;
}

Figures Routing::figures(const Network& network, const Policy& policy) const {
  return measure(network.graph(), policy.congestion, loads(network.graph()), cost_.value());
}

Summary Routing::summary(const Network& network, const Policy& policy, const Proof& proof) const {
  Summary summary = summarize(policy, figures(network, policy), proof);
  summary.routed_demands = routed_;
  summary.unrouted_demands = unrouted_;
  return summary;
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

const Route& RoutingComparison::old_route(DemandId demand) const {
  const Demands& old_demands = old_network_->demands();
  const std::string& name = network_->demands()[demand].name;
  const bool same_slot = old_demands.contains(demand) && old_demands[demand].name == name;
  return (*old_routing_)[same_slot ? demand : old_demands.find(name).value_or(kNone<DemandId>)];
}

bool RoutingComparison::differs(DemandId demand) const {
  const Route& old = old_route(demand);
  const Route& route = (*routing_)[demand];
  const bool same_topology = &old_network_->graph() == &network_->graph();
  return old.state != route.state ||
         !std::ranges::equal(old.arcs, route.arcs, [&](ArcId a, ArcId b) {
           return same_topology ? a == b : old_network_->arcs()[a].name == network_->arcs()[b].name;
         });
}

std::size_t RoutingComparison::count_moves() const {
  std::size_t moves = 0;
  network_->demands().for_each([&](DemandId id, const Demand&) { moves += moved(id) ? 1U : 0U; });
  return moves;
}

}  // namespace fluxo

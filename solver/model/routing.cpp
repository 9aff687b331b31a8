#include "solver/model/routing.h"

#include <algorithm>
#include <cassert>
#include <functional>
#include <utility>

#include "solver/model/constraints.h"

namespace fluxo {
namespace {

// Following the IGP round each failure of so many demands takes about as long as a large repair.
constexpr std::size_t kMostQuickLists = 1000;

// For a route with a path that is not empty.
void judge_backup(const Network& network, const Demand& demand, Route& route) {
  const Graph& graph = network.graph();
  const PathView path = route.installed.way();
  const PathView backup = route.installed.backup();
  const Protection own = demand.constraints ? demand.constraints->protection : Protection::kNone;
  route.backup_too_narrow = graph.narrow_arcs(backup, demand.volume) > 0;
  route.backup_drained = graph.drains(backup) > 0;
  route.unprotected = own != Protection::kNone && backup.empty();
  if (graph.failures() != nullptr && !route.installed.by_igp()) {
    const Losses losses = losses_of(graph, path, backup);
    route.exposed = losses.all > 0;
    route.unprotected = losses.avoidable > 0 || (own != Protection::kNone &&
                                                 !keeps_apart(network.arcs(), own, path, backup));
  }
}

}  // namespace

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
      (constraints != nullptr || survives_.any()) && !route.installed.way().empty()) {
    judge_backup(network, traffic, route);
    route.pin_broken = constraints != nullptr && !constraints->pinned_arcs.empty() &&
                       route.footprint() != Footprint(pinned_path(network.arcs(), *constraints));
  }
  replace(demand, std::move(route));
}

bool Routing::is_plain(const Network& network, DemandId demand) const {
  const Route& route = (*this)[demand];
  const Graph& graph = network.graph();
  return route.routed() && !route.installed.split() && !route.installed.has_lists() &&
         !route.has_backup() && !route.lacks_something() && !route.awaits_reprotection &&
         !network.demands()[demand].constraints && graph.igp() == nullptr &&
         !graph.survives().any() && !failure_loads_;
}

void Routing::reweigh(const Network& network, DemandId demand) {
  assert(is_plain(network, demand));
  const Demand& traffic = network.demands()[demand];
  Route& route = routes_.edit(index(demand));
  for (const ArcId arc : route.installed.path()) {
    loads_[arc].remove(route.volume);
    loads_[arc].add(traffic.volume);
  }
  cost_.remove(route.cost);
  route.volume = traffic.volume;
  route.cost =
      traffic.volume * network.graph().unit_cost(route.footprint(), traffic.arc_costs.get());
  cost_.add(route.cost);
}

void Routing::mark_current(const Network& network) {
  const Graph* graph = network.graph().igp() != nullptr ? &network.graph() : nullptr;
  if (graph != segment_graph_.get()) {
    segment_graph_ = graph != nullptr ? network.shared_graph() : nullptr;
  }
  survives_ = network.graph().survives();
  if (failure_loads_ && !failure_loads_.holds_for(network.graph())) {
    forget_failure_loads();
  }
}

void Routing::reckon_failures(const Network& network, const Deadline& deadline) {
  mark_current(network);
  if (!lacks_failure_loads()) {
    return;
  }
  FailureLoads loads(network.shared_graph());
  Failover failover(network.graph());
  for (const DemandId id : slots()) {
    if (deadline.passed()) {
      return;
    }
    loads.count((*this)[id].installed, (*this)[id].volume, 1, failover);
  }
  failure_loads_ = std::move(loads);
}

void Routing::reckon_failures_if_quick(const Network& network) {
  if (!network.graph().steers() || tally_.routed_demands <= kMostQuickLists) {
    reckon_failures(network);
  }
}

void Routing::take_failure_loads(const Network& network, const Routing& earlier) {
  if (!lacks_failure_loads() || !earlier.failure_loads_.holds_for(network.graph())) {
    return;
  }
  failure_loads_ = earlier.failure_loads_;
  Failover failover(network.graph());
  for (const DemandId id : IdRange<DemandId>(std::max(routes_.size(), earlier.routes_.size()))) {
    const Route& old = earlier[id];
    if (const Route& route = (*this)[id];
        route.volume != old.volume || route.installed != old.installed) {
      failure_loads_.count(old.installed, old.volume, -1, failover);
      failure_loads_.count(route.installed, route.volume, 1, failover);
    }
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
  if (failure_loads_ && (current.volume != route.volume || current.installed != route.installed)) {
    failure_loads_.count(current.installed, current.volume, -1);
    failure_loads_.count(route.installed, route.volume, 1);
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
  const Graph& graph = network.graph();
  const PerArc<double> intact = loads(graph);
  Figures figures =
      measure(graph, policy, intact, cost_.value(), graph.steers() ? tally_.steered_demands : 0);
  if (policy.survive.any() && failure_loads_.holds_for(graph)) {
    figures.survival = failure_loads_.measure(graph, intact, policy.failure_ceiling.value_or(1));
    figures.survival->unprotected = tally_.unprotected_demands;
  }
  return figures;
}

Summary Routing::summary(const Network& network, const Policy& policy, const Proof& proof) const {
  Summary summary = summarize(policy, figures(network, policy), proof, tally_);
  if (summary.survival && summary.survival->arc != kNone<ArcId>) {
    summary.worst_arc = network.arcs()[summary.survival->arc].name;
  }
  if (summary.survival && summary.survival->failure != kNone<FailureId>) {
    const SingleFailures::One& failure = (*network.graph().failures())[summary.survival->failure];
    summary.worst_failure = failure.name;
    summary.worst_failure_kind = failure.kind;
  }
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

}  // namespace fluxo

#include "solver/survival/failure_bound.h"

#include "solver/bound/bottleneck.h"
#include "solver/bound/relaxation.h"
#include "solver/search/response/construct.h"

namespace fluxo {
namespace {

constexpr int kMostPassesPerFailure = 60;
// A failure's bound is done once it is within this share of a peak that splits can reach.
constexpr double kFineFailureBound = 2e-5;
// Each demand's widest path is a search for each failure that hits it, so only the largest get one.
constexpr std::size_t kMostWidestPaths = 30;
// Where a search for all failures would take too long without a time limit.
constexpr std::size_t kMostBoundedFailures = 40;
// So many of the first get a quick bound before any gets a relaxation. It counts the arcs that are
// at this share of the failure's peak.
constexpr std::size_t kQuicklyBoundedFailures = 4;
constexpr double kNearlyFullest = 0.98;

// A backup need not keep to a pin or a drain, and a list follows the IGP whatever its constraints.
// So the bound knows of no rules at all. An unprotected demand may load nothing.
Network without_rules(const Network& network, const Routing& routing) {
  Nodes nodes = network.nodes();
  Arcs arcs = network.arcs();
  Demands demands = network.demands();
  network.nodes().for_each([&](NodeId id, const Node& node) {
    nodes.edit(id) = {.name = node.name, .down = node.down};
  });
  network.arcs().for_each([&](ArcId id, const Arc&) { arcs.edit(id).drained = false; });
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    const bool carried = routing[id].routed() && !routing[id].unprotected;
    if (demand.constraints || demand.arc_costs || demand.max_paths > 1 || !carried) {
      demands.edit(id) = {demand.name, demand.source, demand.target, carried ? demand.volume : 0};
    }
  });
  return {"", std::move(nodes), std::move(arcs), std::move(demands)};
}

Network with_failed(const Network& network, ArcSpan failed) {
  Arcs arcs = network.arcs();
  for (const ArcId arc : failed) {
    arcs.edit(arc).down = true;
  }
  return {"", network.nodes(), std::move(arcs), network.demands()};
}

// It gives up once splits reach `known`.
double least_peak_of(const Network& network, double known, Team& team, const Deadline& deadline) {
  const ShortestPaths shortest(network, team);
  const Problem problem = shortest.problem({});
  if (problem.size() == 0) {
    return 0;
  }
  const Graph& graph = problem.graph();
  Relaxation relaxation(shortest.assignment(problem, team), peak_goal(kFitRatio),
                        ArcPrices::Limit::kFloating, false, team);
  for (int pass = 0; pass < kMostPassesPerFailure && !deadline.passed(); ++pass) {
    relaxation.pass(deadline);
    const PerArc<double> loads = relaxation.fractional().totals().loads;
    double peak = 0;
    for (const ArcId arc : graph.arcs()) {
      peak = graph.usable(arc) ? std::max(peak, loads[arc] / graph.capacity(arc)) : peak;
    }
    if (peak <= std::max(known, relaxation.bound().value_or(0)) * (1 + kFineFailureBound)) {
      break;
    }
  }
  return relaxation.bound().value_or(0);
}

// Any lengths of the arcs prove a bound: the traffic's least length, divided by the length of all
// capacity. This takes one search for each target, and gives the arcs that a failure fills most a
// length of 1. Where those are a cut, that is the exact bound.
class FullestArcs {
 public:
  FullestArcs(const Network& plain, const Routing& routing)
      : graph_(&plain.graph()), routing_(&routing), tree_(*graph_), toward_(graph_->node_count()) {
    plain.demands().for_each([&](DemandId, const Demand& demand) {
      toward_[demand.target].emplace_back(demand.source, demand.volume);
    });
  }

  double bound(FailureId failure, ArcSpan failed, double peak) {
    PerArc<double> lengths(graph_->arc_count());
    double capacity = 0;
    for (const ArcId arc : graph_->arcs()) {
      const double load = routing_->load(arc) + routing_->failure_loads().shift(arc, failure);
      if (std::ranges::binary_search(failed, arc)) {
        lengths[arc] = kInfinity;
      } else if (load >= kNearlyFullest * peak * graph_->capacity(arc)) {
        lengths[arc] = 1;
        capacity += graph_->capacity(arc);
      }
    }
    double traffic = 0;
    for (const NodeId target : toward_.ids()) {
      if (!toward_[target].empty()) {
        tree_.grow(target, lengths);
      }
      for (const auto& [source, volume] : toward_[target]) {
        traffic += tree_.reaches(source) ? volume * tree_.distance(source) : 0;
      }
    }
    return capacity > 0 ? traffic / capacity * (1 - kRounding) : 0;
  }

 private:
  const Graph* graph_;
  const Routing* routing_;
  Tree tree_;
  PerNode<std::vector<std::pair<NodeId, double>>> toward_;
};

// A whole demand takes one path under each failure.
double least_peak_of_one_demand(const Network& plain, const SingleFailures& failures,
                                const Routing& routing) {
  const Graph& graph = plain.graph();
  std::vector<std::pair<double, DemandId>> tightest;
  plain.demands().for_each([&](DemandId id, const Demand& demand) {
    double width = kInfinity;
    for (const PathView path : {routing[id].installed.path(), routing[id].installed.backup()}) {
      for (const ArcId arc : path) {
        width = std::min(width, graph.capacity(arc));
      }
    }
    if (demand.volume / width > 0) {
      tightest.emplace_back(-demand.volume / width, id);
    }
  });
  const std::span tried = std::span(tightest).first(std::min(tightest.size(), kMostWidestPaths));
  std::ranges::partial_sort(tightest, tightest.begin() + std::ssize(tried));
  PathFinder finder(graph, {});
  std::vector<FailureId> hitting;
  double least = 0;
  for (const auto& [rank, id] : tried) {
    const Demand& demand = plain.demands()[id];
    const Commodity commodity = Commodity::of(demand, id);
    least = std::max(least, demand.volume / widest_path(graph, commodity, {}, finder));
    failures.along(routing[id].installed.path(), hitting);
    for (const FailureId failure : hitting) {
      const double width = widest_path(graph, commodity, failures[failure].arcs, finder);
      least = width > 0 ? std::max(least, demand.volume / width) : least;
    }
  }
  return least;
}

}  // namespace

double least_worst_utilization(const Network& network, const Routing& routing,
                               const IdVector<FailureId, double>& blame, double known, Team& team,
                               const Deadline& deadline) {
  const Graph& graph = network.graph();
  const SingleFailures& failures = *graph.failures();
  const Network plain = without_rules(network, routing);
  double least = std::max(known, least_peak_of_one_demand(plain, failures, routing));

  const auto peaks = routing.failure_loads().peaks(graph, routing.loads(graph));
  std::vector<FailureId> order;
  for (const FailureId failure : failures.ids()) {
    order.push_back(failure);
  }
  std::ranges::stable_sort(order, std::greater<>(), [&](FailureId failure) {
    return std::pair(blame[failure], peaks[failure].utilization);
  });
  FullestArcs fullest(plain, routing);
  for (const FailureId failure :
       std::span(order).first(std::min(order.size(), kQuicklyBoundedFailures))) {
    if (const double peak = peaks[failure].utilization; peak > least && !deadline.passed()) {
      least = std::max(least, fullest.bound(failure, failures[failure].arcs, peak));
    }
  }
  std::size_t tried = 0;
  for (const FailureId failure : order) {
    if (deadline.passed() || tried == kMostBoundedFailures) {
      break;
    }
    if (peaks[failure].utilization > least * (1 + kFineFailureBound)) {
      const Network failed = with_failed(plain, failures[failure].arcs);
      least = std::max(least, least_peak_of(failed, least, team, deadline));
      ++tried;
    }
  }
  // Where failures only take traffic away, the intact network is the worst.
  const bool intact_binds =
      routing.failure_loads().measure(graph, routing.loads(graph), kInfinity).failure ==
      kNone<FailureId>;
  return intact_binds && !deadline.passed()
             ? std::max(least, least_peak_of(plain, least, team, deadline))
             : least;
}

}  // namespace fluxo

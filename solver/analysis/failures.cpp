#include "solver/analysis/failures.h"

#include <algorithm>
#include <mutex>
#include <numeric>

#include "solver/model/arc_groups.h"
#include "solver/run/team.h"

namespace fluxo {
namespace {

std::vector<Failure> possible_failures(const Network& network, const SweepScope& scope) {
  const auto wanted = [&](FailureKind kind) {
    return scope.kinds.empty() || std::ranges::count(scope.kinds, kind) > 0;
  };
  std::vector<Failure> failures;
  const auto add_groups = [&](FailureKind kind, const ArcGroups& all) {
    for (const ArcGroups::Group& group : all.groups) {
      if (wanted(kind) &&
          !std::ranges::all_of(group.arcs, [&](ArcId arc) { return network.arcs()[arc].down; })) {
        failures.push_back({kind, group.name});
      }
    }
  };
  add_groups(FailureKind::kLink, ArcGroups::links(network.arcs()));
  add_groups(FailureKind::kRiskGroup, ArcGroups::risk_groups(network.arcs()));
  network.nodes().for_each([&](NodeId, const Node& node) {
    if (wanted(FailureKind::kNode) && !node.down) {
      failures.push_back({FailureKind::kNode, node.name});
    }
  });
  std::ranges::sort(failures, {}, [](const Failure& one) { return std::tie(one.kind, one.name); });
  std::vector<Failure> shard;
  for (std::size_t i = scope.shard; i < failures.size(); i += scope.shards) {
    shard.push_back(std::move(failures[i]));
  }
  return shard;
}

Change change_of(const Failure& failure) {
  if (failure.kind == FailureKind::kNode) {
    return UpdateNode{{.name = failure.name, .down = true}};
  }
  const ArcGroupFields fields{.name = failure.name, .down = true};
  return failure.kind == FailureKind::kLink ? Change(UpdateLink{fields}) : UpdateRiskGroup{fields};
}

// Fills the failure in, and returns each arc's utilisation under it.
PerArc<double> try_out(const Situation& before, Failure& failure) {
  const auto [after, changed] = immediately_after(before, {{change_of(failure)}});
  failure.summary = after.summary;
  for (const DemandId id : changed) {
    const Route& route = after.routing[id];
    if (route.state != before.routing[id].state) {
      failure.changed_states.emplace_back(id, route.state);
    } else if (route.arcs != before.routing[id].arcs) {
      ++failure.moves;
    }
  }
  if (failure.kind == FailureKind::kNode) {
    const NodeId node = after.network.nodes().find(failure.name).value();
    failure.own_demands = static_cast<std::size_t>(
        std::ranges::count_if(changed, [&, &demands = after.network.demands()](DemandId id) {
          return demands[id].source == node || demands[id].target == node;
        }));
  }
  const Graph& graph = after.network.graph();
  PerArc<double> utilization = after.routing.loads(graph);
  for (const ArcId arc : graph.arcs()) {
    utilization[arc] = graph.usable(arc) ? utilization[arc] / graph.capacity(arc) : 0;
  }
  if (after.summary.max_utilization > 0) {
    failure.fullest = id_at<ArcId>(
        static_cast<std::size_t>(std::ranges::max_element(utilization) - utilization.begin()));
  }
  return utilization;
}

void rank(FailureSweep& sweep) {
  std::vector<std::size_t> order(sweep.failures.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater<>(), [&](std::size_t i) {
    const Summary& summary = sweep.failures[i].summary;
    return std::tuple(summary.unrouted_demands, summary.overload, summary.max_utilization);
  });
  std::vector<std::size_t> places(order.size());
  std::vector<Failure> ranked;
  for (const std::size_t i : order) {
    places[i] = ranked.size();
    ranked.push_back(std::move(sweep.failures[i]));
  }
  sweep.failures = std::move(ranked);
  for (WorstCase& worst : sweep.arcs) {
    worst.failure = worst.failure ? std::optional(places[*worst.failure]) : std::nullopt;
  }
  std::ranges::sort(sweep.arcs, {}, [&arcs = sweep.before.network.arcs()](const WorstCase& worst) {
    return std::pair(-worst.utilization, std::string_view(arcs[worst.arc].name));
  });
}

}  // namespace

std::optional<FailureSweep> sweep_failures(const Situation& before, const SweepOptions& options) {
  FailureSweep sweep{before, possible_failures(before.network, options.scope)};
  before.network.arcs().for_each([&](ArcId id, const Arc&) {
    sweep.arcs.push_back({id, arc_use(before.network, before.routing, id).utilization});
  });
  std::mutex mutex;
  std::size_t done = 0;
  Team(options.threads).for_each(sweep.failures.size(), [&](std::size_t i, std::size_t) {
    if (options.deadline.passed()) {
      return;
    }
    const PerArc<double> utilization = try_out(before, sweep.failures[i]);
    const std::lock_guard lock(mutex);
    for (WorstCase& worst : sweep.arcs) {
      // The earlier failure wins a tie, so that the answer does not depend on the threads' timing.
      if (const double reached = utilization[worst.arc];
          reached > worst.utilization || (reached == worst.utilization && worst.failure > i)) {
        worst = {worst.arc, reached, i};
      }
    }
    if (options.on_progress) {
      options.on_progress(++done, sweep.failures.size());
    }
  });
  if (options.deadline.passed()) {
    return std::nullopt;
  }
  rank(sweep);
  return sweep;
}

}  // namespace fluxo

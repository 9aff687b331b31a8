#include "solver/analysis/failures.h"

#include <algorithm>
#include <mutex>
#include <numeric>

#include "solver/analysis/what_if.h"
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

PerArc<double> utilization_in(const Situation& situation) {
  const Graph& graph = situation.network.graph();
  PerArc<double> utilization = situation.routing.loads(graph);
  for (const ArcId arc : graph.arcs()) {
    utilization[arc] = graph.usable(arc) ? utilization[arc] / graph.capacity(arc) : 0;
  }
  return utilization;
}

ArcId fullest_of(const PerArc<double>& utilization) {
  const auto fullest = std::ranges::max_element(utilization);
  return fullest == utilization.end() || *fullest == 0
             ? kNone<ArcId>
             : id_at<ArcId>(static_cast<std::size_t>(fullest - utilization.begin()));
}

// Fills the failure in, and returns each arc's utilisation under it.
PerArc<double> try_out(const Situation& before, Failure& failure) {
  const auto [after, changed] = immediately_after(before, {{change_of(failure)}});
  failure.summary = after.summary;
  for (const DemandId id : changed) {
    const Route& route = after.routing[id];
    if (route.state != before.routing[id].state) {
      failure.changed_states.emplace_back(id, route.state);
    } else if (!route.installed.same_but_for_backup(before.routing[id].installed)) {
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
  PerArc<double> utilization = utilization_in(after);
  failure.fullest = fullest_of(utilization);
  return utilization;
}

Harm harm_of(const Summary& summary, std::size_t excused) {
  return {summary.unrouted_demands - summary.shed_demands - excused, summary.shed_volume,
          summary.overload, summary.max_utilization};
}

void rank(FailureSweep& sweep) {
  std::vector<std::size_t> order(sweep.failures.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) {
    const Failure& failure = sweep.failures[i];
    return failure_rank(harm_of(failure.summary, 0), failure.kind, failure.name);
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
    return worst_case_rank(worst.utilization, arcs[worst.arc].name);
  });
}

// The failures are by kind and name.
void add_routers_reactions(const Network& network, const Routing& routing,
                           std::vector<Failure>& failures) {
  const Graph& graph = network.graph();
  const auto peaks = routing.failure_loads().peaks(graph, routing.loads(graph));
  const auto key = [](const auto& failure) { return std::tie(failure.kind, failure.name); };
  for (const FailureId id : peaks.ids()) {
    const SingleFailures::One& survived = (*graph.failures())[id];
    if (const auto found = std::ranges::lower_bound(failures, key(survived), {}, key);
        found != failures.end() && key(*found) == key(survived)) {
      found->by_routers = peaks[id];
    }
  }
}

std::optional<FailureSweep> try_all(Situation before, const SweepOptions& options) {
  FailureSweep sweep{before, possible_failures(before.network, options.scope)};
  before.routing.reckon_failures(before.network, options.deadline);
  if (before.routing.failure_loads()) {
    add_routers_reactions(before.network, before.routing, sweep.failures);
    // Each trial would keep them up to date, for a second failure that nobody has asked about.
    before.routing.forget_failure_loads();
  }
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

void settle_worst(FailureSweep& sweep, std::size_t count, const SolveOptions& limits) {
  std::vector<Failure*> worst;
  worst.reserve(sweep.failures.size());
  for (Failure& failure : sweep.failures) {
    worst.push_back(&failure);
  }
  std::ranges::stable_sort(worst, std::greater<>(), [](const Failure* one) {
    return harm_of(one->summary, one->own_demands);
  });
  worst.resize(std::min(count, worst.size()));
  const Clock::time_point begin = Clock::now();
  for (std::size_t i = 0; i < worst.size() && !limits.stop.stop_requested(); ++i) {
    // The time that one search leaves goes to the rest.
    SolveOptions own = limits.left_since(begin).share(1 / static_cast<double>(worst.size() - i));
    own.iterations = limits.share(1 / static_cast<double>(worst.size())).iterations;
    const Outcome after = what_if(sweep.before, {{change_of(*worst[i])}}, own).after;
    worst[i]->settled = {after.summary, after.moved.size(), fullest_of(utilization_in(after))};
  }
}

SolveOptions ending_by(const Deadline& deadline, SolveOptions limits) {
  if (deadline.timed()) {
    limits.seconds = std::clamp(deadline.seconds_left(), 0.0, limits.seconds.value_or(kInfinity));
  }
  return limits;
}

}  // namespace

std::optional<FailureSweep> sweep_failures(const Situation& before, const SweepOptions& options) {
  const SweepScope& scope = options.scope;
  SolveOptions settling = options.search;
  Situation start = before;
  if (!scope.scenario.empty()) {
    const Clock::time_point begin = Clock::now();
    const double share = scope.settle > 0 ? kStartShareBeforeSettling : 1;
    // The sweep itself must fit in before the deadline too.
    const SolveOptions planning =
        ending_by(options.deadline.share(0.5), options.search.share(share));
    const Outcome planned = what_if(before, scope.scenario, planning).after;
    start = {planned.network, planned.policy, planned.routing, planned.summary};
    settling = options.search.left_since(begin);
    settling.iterations = options.search.share(1 - share).iterations;
  }
  std::optional<FailureSweep> sweep = try_all(std::move(start), options);
  if (sweep) {
    settle_worst(*sweep, scope.settle, ending_by(options.deadline, settling));
  }
  return sweep;
}

}  // namespace fluxo

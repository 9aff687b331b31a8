#include "solver/library/fluxo/solver.h"

#include <set>
#include <stdexcept>

#include "solver/analysis/solve.h"
#include "solver/model/input_error.h"
#include "solver/model/limits.h"
#include "solver/model/network_editor.h"

namespace fluxo::solver {
namespace {

constexpr double kMostThreads = 1024;

// Its arcs and demands have the slots of their positions.
fluxo::Network checked(const Network& network) {
  NetworkEditor editor;
  std::set<std::string_view> nodes;
  const auto add_ends = [&](const auto& element) {
    for (const std::string* end : {&element.source, &element.target}) {
      if (!end->empty() && nodes.insert(*end).second) {
        editor(AddNode{{*end}});
      }
    }
  };
  for (const Arc& arc : network.arcs) {
    add_ends(arc);
    editor(AddArc{{arc.id, arc.source, arc.target, arc.capacity, arc.cost, arc.delay_ms}});
  }
  for (const Demand& demand : network.demands) {
    add_ends(demand);
    AddDemand addition{{demand.id, demand.source, demand.target, demand.volume}};
    if (demand.max_delay_ms != 0 || demand.max_hops != 0) {
      addition.constraints = std::make_shared<const ConstraintFields>(
          ConstraintFields{demand.max_delay_ms, demand.max_hops});
    }
    editor(addition);
  }
  return std::move(editor).finish().network;
}

Policy policy_for(Objective objective) {
  if (objective == Objective::kCost) {
    return {};
  }
  if (objective == Objective::kBalance) {
    return {fluxo::Objective::kBalance};
  }
  return {objective == Objective::kCongestion ? fluxo::Objective::kCongestion
                                              : fluxo::Objective::kMaxUtilization};
}

SolveOptions checked(const Options& options) {
  checked_between("threads", static_cast<double>(options.threads), 1, kMostThreads);
  SolveOptions search{.iterations = options.iterations,
                      .threads = options.threads,
                      .seed = options.seed,
                      .stop = options.stop};
  if (!options.iterations) {
    search.seconds = checked_quantity("time_limit_seconds", options.time_limit_seconds);
  }
  return search;
}

}  // namespace

Result solve(const Network& network, const Options& options) {
  Solution solution;
  try {
    solution = fluxo::solve(checked(network), policy_for(options.objective), checked(options));
  } catch (const InputError& error) {
    throw std::invalid_argument(error.what());
  }
  const Summary& summary = solution.summary;
  Result result{.routes = std::vector<Route>(network.demands.size()),
                .loads = std::vector<double>(network.arcs.size()),
                .cost = summary.cost,
                .congestion = summary.congestion,
                .max_utilization = summary.max_utilization,
                .overload = summary.overload,
                .lower_bound = summary.lower_bound};
  for (std::size_t i = 0; i < result.routes.size(); ++i) {
    const fluxo::Route& route = solution.routing[id_at<DemandId>(i)];
    result.routes[i].routed = route.routed();
    const PathView path = route.installed.path();
    result.routes[i].arcs.resize(path.size());
    std::ranges::transform(path, result.routes[i].arcs.begin(), index<ArcId>);
  }
  for (std::size_t i = 0; i < result.loads.size(); ++i) {
    result.loads[i] = solution.routing.load(id_at<ArcId>(i));
  }
  return result;
}

}  // namespace fluxo::solver

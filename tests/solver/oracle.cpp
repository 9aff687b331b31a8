#include "tests/solver/oracle.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include <gtest/gtest.h>

namespace fluxo::testing {
namespace {

void extend(const Network& network, NodeId target, std::vector<NodeId>& visited, Path& path,
            std::vector<Path>& found) {
  if (network.nodes()[visited.back()].down) {
    return;
  }
  if (visited.back() == target) {
    found.push_back(path);
    return;
  }
  for (const ArcId id : network.arcs().slots()) {
    const Arc& arc = network.arcs()[id];
    if (arc.source == visited.back() && !arc.down && arc.capacity > 0 &&
        std::ranges::count(visited, arc.target) == 0) {
      visited.push_back(arc.target);
      path.push_back(id);
      extend(network, target, visited, path, found);
      visited.pop_back();
      path.pop_back();
    }
  }
}

double congestion_of(const CongestionCurve& curve, double load, double capacity) {
  double total = 0;
  for (std::size_t i = 0; i < curve.slopes().size(); ++i) {
    const double from = i == 0 ? 0 : curve.breakpoints()[i - 1] * capacity;
    const double to =
        i < curve.breakpoints().size() ? curve.breakpoints()[i] * capacity : kInfinity;
    total += curve.slopes()[i] * std::max(0.0, std::min(load, to) - from);
  }
  return total;
}

using Choices = std::vector<std::pair<const Demand*, PathView>>;

Figures figures_of(const Network& network, const Choices& choices, const CongestionCurve& curve) {
  Figures figures;
  PerArc<double> loads(network.arcs().slot_count());
  for (const auto& [demand, path] : choices) {
    for (const ArcId arc : path) {
      double cost = network.arcs()[arc].cost;
      for (const ArcCost& own : demand->arc_costs ? *demand->arc_costs : ArcCosts()) {
        cost = own.arc == arc ? own.cost : cost;
      }
      figures.cost += demand->volume * cost;
      loads[arc] += demand->volume;
    }
  }
  for (const ArcId arc : loads.ids()) {
    if (const double capacity = network.arcs()[arc].capacity; loads[arc] > 0) {
      figures.congestion += congestion_of(curve, loads[arc], capacity);
      figures.max_utilization = std::max(figures.max_utilization, loads[arc] / capacity);
      figures.overload += loads[arc] > capacity * (1 + 1e-9) ? loads[arc] - capacity : 0;
    }
  }
  return figures;
}

}  // namespace

std::vector<Path> allowed_paths(const Network& network, const Demand& demand) {
  std::vector<NodeId> visited{demand.source};
  Path path;
  std::vector<Path> found;
  extend(network, demand.target, visited, path, found);
  std::map<int, std::vector<Path>> by_drains;
  for (const Path& candidate : found) {
    int drains = 0;
    for (const ArcId id : candidate) {
      const Arc& arc = network.arcs()[id];
      drains += (arc.drained ? 1 : 0) + (network.nodes()[arc.target].drained ? 1 : 0);
    }
    by_drains[drains].push_back(candidate);
  }
  return by_drains.empty() ? found : by_drains.begin()->second;
}

std::vector<Figures> all_routings(const Network& network, const CongestionCurve& curve) {
  std::vector<std::pair<const Demand*, std::vector<Path>>> options;
  std::size_t count = 1;
  network.demands().for_each([&](DemandId, const Demand& demand) {
    if (std::vector<Path> paths = allowed_paths(network, demand); !paths.empty()) {
      count *= paths.size();
      options.emplace_back(&demand, std::move(paths));
    }
  });
  std::vector<Figures> routings;
  for (std::size_t number = 0; number < count; ++number) {
    Choices choices;
    std::size_t digits = number;
    for (const auto& [demand, paths] : options) {
      choices.emplace_back(demand, paths[digits % paths.size()]);
      digits /= paths.size();
    }
    routings.push_back(figures_of(network, choices, curve));
  }
  return routings;
}

double value_under(const Policy& policy, const Figures& figures) {
  const std::array values{
      figures.cost, figures.congestion, figures.max_utilization,
      (1 - policy.blend_weight) * figures.cost + policy.blend_weight * figures.congestion};
  return values.at(static_cast<std::size_t>(policy.objective));
}

Figures best_under(const Policy& policy, const std::vector<Figures>& routings) {
  std::vector<Figures> best = routings;
  const auto keep_least = [&](const auto& concern) {
    const double least = concern(std::ranges::min(best, {}, concern));
    std::erase_if(best, [&](const Figures& other) { return concern(other) > least * (1 + 1e-10); });
  };
  if (policy.objective == Objective::kMaxUtilization) {
    keep_least([](const Figures& figures) { return std::max(figures.max_utilization, 1 + 1e-9); });
  }
  keep_least([](const Figures& figures) { return figures.overload; });
  const auto keep_to = [&](std::optional<double> ceiling, double Figures::* figure) {
    if (ceiling && best.front().fits()) {
      keep_least(
          [&](const Figures& figures) { return std::max(figures.*figure, *ceiling * (1 + 1e-9)); });
    }
  };
  keep_to(policy.utilization_ceiling, &Figures::max_utilization);
  keep_to(policy.congestion_ceiling, &Figures::congestion);
  keep_least([&](const Figures& figures) { return value_under(policy, figures); });
  keep_least([](const Figures& figures) { return figures.cost; });
  return best.front();
}

void expect_valid(const Network& network, const Routing& routing, const Figures& figures,
                  const CongestionCurve& curve) {
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    const std::vector<Path> allowed = allowed_paths(network, demand);
    EXPECT_EQ(routing[id].unrouted(), allowed.empty()) << demand.name;
    EXPECT_EQ(routing[id].routed(), std::ranges::count(allowed, copy_of(routing[id].arcs)) == 1)
        << demand.name;
  });
  expect_true_figures(network, routing, figures, curve);
}

void expect_true_figures(const Network& network, const Routing& routing, const Figures& figures,
                         const CongestionCurve& curve) {
  Choices choices;
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    EXPECT_TRUE(routing[id].unrouted() ||
                network.graph().is_path(routing[id].arcs, demand.source, demand.target))
        << demand.name;
    choices.emplace_back(&demand, routing[id].arcs);
  });
  EXPECT_EQ(routing.routed_count() + routing.unrouted_count(), network.demands().size());
  const Figures expected = figures_of(network, choices, curve);
  for (const auto figure :
       {&Figures::cost, &Figures::congestion, &Figures::max_utilization, &Figures::overload}) {
    EXPECT_NEAR(figures.*figure, expected.*figure, 1e-9 * expected.*figure);
  }
}

}  // namespace fluxo::testing

#include "tests/solver/oracle.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <set>

#include <gtest/gtest.h>

#include "solver/model/constraints.h"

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

bool has(const std::vector<std::string>& names, const std::string& name) {
  return std::ranges::count(names, name) > 0;
}

bool keeps_to(const Network& network, const Demand& demand, const Path& path) {
  const Constraints asked = demand.constraints ? *demand.constraints : Constraints();
  double delay = 0;
  for (const ArcId id : path) {
    const Arc& arc = network.arcs()[id];
    const auto tagged = [&](const std::string& tag) { return has(arc.tags, tag); };
    if (std::ranges::any_of(asked.avoid_tags, tagged) ||
        !std::ranges::all_of(asked.require_tags, tagged) ||
        has(asked.avoid_nodes, network.nodes()[arc.target].name)) {
      return false;
    }
    delay += arc.delay_ms;
  }
  return (asked.max_hops == 0 || path.size() <= asked.max_hops) &&
         (asked.max_delay_ms == 0 || delay <= asked.max_delay_ms);
}

Protection protection_of(const Demand& demand) {
  return demand.constraints ? demand.constraints->protection : Protection::kNone;
}

bool is_pin(const Network& network, const Demand& demand, const Path& path) {
  return std::ranges::equal(demand.constraints->pinned_arcs, path, {}, {},
                            [&](ArcId id) { return network.arcs()[id].name; });
}

bool fail_together(const Network& network, const Demand& demand, const Path& primary,
                   const Path& backup) {
  const Protection protection = protection_of(demand);
  const bool nodes = protection == Protection::kNode || protection == Protection::kAll;
  const bool groups = protection == Protection::kRiskGroup || protection == Protection::kAll;
  for (const ArcId one : primary) {
    for (const ArcId other : backup) {
      const Arc& a = network.arcs()[one];
      const Arc& b = network.arcs()[other];
      if (a.link == b.link || (nodes && a.target == b.target && a.target != demand.target) ||
          (groups &&
           std::ranges::find_first_of(a.risk_groups, b.risk_groups) != a.risk_groups.end())) {
        return true;
      }
    }
  }
  return false;
}

void expect_valid_split(const Demand& demand, const Route& route,
                        const std::vector<Path>& allowed) {
  double total = 0;
  std::set<Path> paths;
  for (const Part& part : route.installed.parts()) {
    EXPECT_GE(part.share, 0.01);
    EXPECT_EQ(std::ranges::count(allowed, copy_of(part.arcs)), 1);
    EXPECT_TRUE(paths.insert(copy_of(part.arcs)).second);
    total += part.share;
  }
  EXPECT_NEAR(total, 1, 1e-11);
  EXPECT_EQ(protection_of(demand), Protection::kNone);
  EXPECT_TRUE(!demand.constraints || demand.constraints->pinned_arcs.empty());
}

// Each path alone, and if it may split, each two of them in quarters.
std::vector<std::vector<Part>> ways_of(const std::vector<Path>& paths, bool may_split) {
  std::vector<std::vector<Part>> ways;
  for (auto one = paths.begin(); one != paths.end(); ++one) {
    ways.push_back({{1, SmallPath(*one)}});
    for (auto other = paths.begin(); may_split && other != one; ++other) {
      for (const double share : {0.25, 0.5, 0.75}) {
        ways.push_back({{share, SmallPath(*one)}, {1 - share, SmallPath(*other)}});
      }
    }
  }
  return ways;
}

void expect_constraints_reported(const Network& network, const Demand& demand, const Route& route) {
  const Path path = copy_of(route.installed.path());
  const std::vector<Path> backups = backups_of(network, demand, path);
  EXPECT_EQ(std::ranges::count(backups, copy_of(route.installed.backup())),
            backups.empty() ? 0 : 1);
  EXPECT_EQ(!route.has_backup(), backups.empty());
  EXPECT_EQ(route.unprotected,
            protection_of(demand) != Protection::kNone && backups.empty() && !path.empty());
  const auto drains = [&](const Path& arcs) { return network.graph().drains(arcs); };
  const auto narrow_arcs = [&](const Path& arcs) {
    return std::ranges::count_if(
        arcs, [&](ArcId arc) { return network.arcs()[arc].capacity < demand.volume; });
  };
  const Path backup = copy_of(route.installed.backup());
  EXPECT_EQ(route.backup_drained, drains(backup) > 0);
  EXPECT_EQ(route.backup_too_narrow, narrow_arcs(backup) > 0);
  for (const Path& other : backups) {
    EXPECT_LE(std::pair(drains(backup), narrow_arcs(backup)),
              std::pair(drains(other), narrow_arcs(other)));
  }
  EXPECT_EQ(route.pin_broken, route.routed() && demand.constraints &&
                                  !demand.constraints->pinned_arcs.empty() &&
                                  !is_pin(network, demand, path));
}

using Choices = std::vector<std::pair<const Demand*, Part>>;

void add_arc_figures(const Policy& policy, double load, double capacity, Figures& figures) {
  const double overload = load > capacity * (1 + 1e-9) ? load - capacity : 0;
  figures.congestion += congestion_of(policy.congestion, load, capacity);
  figures.max_utilization = std::max(figures.max_utilization, load / capacity);
  figures.overload += overload;
  figures.strain += overload * overload / capacity;
  if (const double ceiling = policy.utilization_ceiling.value_or(kInfinity);
      load > ceiling * capacity * (1 + 1e-9)) {
    figures.above_ceiling += load - ceiling * capacity;
  }
}

Figures figures_of(const Network& network, const Choices& choices, const Policy& policy) {
  Figures figures;
  PerArc<double> loads(network.arcs().slot_count());
  for (const auto& [demand, part] : choices) {
    for (const ArcId arc : part.arcs) {
      double cost = network.arcs()[arc].cost;
      for (const ArcCost& own : demand->arc_costs ? *demand->arc_costs : ArcCosts()) {
        cost = own.arc == arc ? own.cost : cost;
      }
      figures.cost += part.share * demand->volume * cost;
      loads[arc] += part.share * demand->volume;
    }
  }
  for (const ArcId arc : loads.ids()) {
    if (const double capacity = network.arcs()[arc].capacity; loads[arc] > 0) {
      add_arc_figures(policy, loads[arc], capacity, figures);
    }
    if (network.graph().usable(arc)) {
      figures.profile.push_back(loads[arc] / network.arcs()[arc].capacity);
    }
  }
  std::ranges::sort(figures.profile, std::greater<>());
  if (policy.objective != Objective::kBalance) {
    figures.profile.clear();
  }
  return figures;
}

}  // namespace

std::vector<Path> all_paths(const Network& network, const Demand& demand) {
  std::vector<NodeId> visited{demand.source};
  Path path;
  std::vector<Path> found;
  extend(network, demand.target, visited, path, found);
  return found;
}

std::vector<Path> backups_of(const Network& network, const Demand& demand, const Path& primary) {
  std::vector<Path> backups = all_paths(network, demand);
  std::erase_if(backups, [&](const Path& backup) {
    return primary.empty() || protection_of(demand) == Protection::kNone ||
           !keeps_to(network, demand, backup) || fail_together(network, demand, primary, backup);
  });
  return backups;
}

std::vector<Path> allowed_paths(const Network& network, const Demand& demand) {
  std::map<int, std::vector<Path>> by_drains;
  for (const Path& candidate : all_paths(network, demand)) {
    int drains = 0;
    for (const ArcId id : candidate) {
      const Arc& arc = network.arcs()[id];
      drains += (arc.drained ? 1 : 0) + (network.nodes()[arc.target].drained ? 1 : 0);
    }
    if (keeps_to(network, demand, candidate)) {
      by_drains[drains].push_back(candidate);
    }
  }
  if (by_drains.empty()) {
    return {};
  }
  std::vector<Path> allowed = by_drains.begin()->second;
  const auto prefer = [&](const auto& wanted) {
    if (demand.constraints && std::ranges::any_of(allowed, wanted)) {
      std::erase_if(allowed, std::not_fn(wanted));
    }
  };
  prefer([&](const Path& path) { return is_pin(network, demand, path); });
  prefer([&](const Path& path) { return !backups_of(network, demand, path).empty(); });
  return allowed;
}

std::vector<Figures> all_routings(const Network& network, const Policy& policy) {
  std::vector<std::pair<const Demand*, std::vector<std::vector<Part>>>> options;
  std::size_t count = 1;
  network.demands().for_each([&](DemandId, const Demand& demand) {
    if (auto ways = ways_of(allowed_paths(network, demand), paths_allowed(policy, demand) > 1);
        !ways.empty()) {
      count *= ways.size();
      options.emplace_back(&demand, std::move(ways));
    }
  });
  std::vector<Figures> routings;
  for (std::size_t number = 0; number < count; ++number) {
    Choices choices;
    std::size_t digits = number;
    for (const auto& [demand, ways] : options) {
      for (const Part& part : ways[digits % ways.size()]) {
        choices.emplace_back(demand, part);
      }
      digits /= ways.size();
    }
    routings.push_back(figures_of(network, choices, policy));
  }
  return routings;
}

double value_under(const Policy& policy, const Figures& figures) {
  const std::array values{
      figures.cost, figures.congestion, figures.max_utilization,
      (1 - policy.blend_weight) * figures.cost + policy.blend_weight * figures.congestion,
      figures.max_utilization};
  return values.at(static_cast<std::size_t>(policy.objective));
}

Figures best_under(const Policy& policy, const std::vector<Figures>& routings) {
  std::vector<Figures> best = routings;
  const auto keep_least = [&](const auto& concern) {
    const double least = concern(std::ranges::min(best, {}, concern));
    std::erase_if(best, [&](const Figures& other) { return concern(other) > least * (1 + 1e-10); });
  };
  const auto keep_level = [&](double enough) {
    for (std::size_t i = 0; i < routings.front().profile.size(); ++i) {
      keep_least([&](const Figures& figures) { return std::max(figures.profile[i], enough); });
    }
  };
  const auto keep_to = [&](std::optional<double> ceiling, double Figures::* figure) {
    keep_least([&](const Figures& figures) {
      return std::max(figures.*figure, ceiling.value_or(kInfinity) * (1 + 1e-9));
    });
  };
  keep_level(policy.congestion_ceiling ? policy.utilization_ceiling.value_or(1) * (1 + 1e-9) : 0);
  if (policy.objective == Objective::kMaxUtilization) {
    keep_to(1, &Figures::max_utilization);
  }
  keep_least([](const Figures& figures) { return figures.overload; });
  keep_to(policy.utilization_ceiling.value_or(1), &Figures::max_utilization);
  keep_least([](const Figures& figures) { return figures.strain; });
  keep_least([](const Figures& figures) { return figures.above_ceiling; });
  keep_to(policy.congestion_ceiling, &Figures::congestion);
  keep_least([&](const Figures& figures) { return value_under(policy, figures); });
  keep_level(0);
  keep_least([](const Figures& figures) { return figures.cost; });
  return best.front();
}

void expect_valid(const Network& network, const Routing& routing, const Figures& figures,
                  const CongestionCurve& curve) {
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    const std::vector<Path> allowed = allowed_paths(network, demand);
    const Route& route = routing[id];
    SCOPED_TRACE(demand.name);
    EXPECT_EQ(route.unrouted() && !route.shed(), allowed.empty());
    EXPECT_EQ(route.state == RouteState::kConstraints,
              allowed.empty() && !all_paths(network, demand).empty());
    if (route.installed.split()) {
      expect_valid_split(demand, route, allowed);
      return;
    }
    EXPECT_EQ(route.routed() && !route.awaits_reprotection,
              std::ranges::count(allowed, copy_of(route.installed.path())) == 1);
    EXPECT_TRUE(!route.awaits_reprotection ||
                (route.unprotected && keeps_to(network, demand, copy_of(route.installed.path()))));
    expect_constraints_reported(network, demand, route);
  });
  expect_true_figures(network, routing, figures, curve);
}

void expect_true_figures(const Network& network, const Routing& routing, const Figures& figures,
                         const CongestionCurve& curve) {
  Choices choices;
  network.demands().for_each([&](DemandId id, const Demand& demand) {
    for (const Part& part : routing[id].installed.parts()) {
      EXPECT_TRUE(routing[id].unrouted() ||
                  network.graph().is_path(part.arcs, demand.source, demand.target))
          << demand.name;
      choices.emplace_back(&demand, part);
    }
  });
  EXPECT_EQ(routing.tally().routed_demands + routing.tally().unrouted_demands,
            network.demands().size());
  const Figures expected = figures_of(network, choices, {.congestion = curve});
  for (const auto figure : {&Figures::cost, &Figures::congestion, &Figures::max_utilization,
                            &Figures::overload, &Figures::strain}) {
    EXPECT_NEAR(figures.*figure, expected.*figure, 1e-9 * expected.*figure);
  }
}

void expect_best(const Policy& policy, const Summary& found, const std::vector<Figures>& routings) {
  const Figures best = best_under(policy, routings);
  const double value = value_under(policy, best);
  EXPECT_NEAR(found.overload, best.overload, 1e-9 * best.overload);
  EXPECT_NEAR(found.strain, best.strain, 1e-8 * best.strain);
  EXPECT_NEAR(found.above_ceiling, best.above_ceiling, 1e-8 * best.above_ceiling);
  EXPECT_NEAR(found.objective_value, value, 1e-8 * value);
  if (policy.minimises_peak()) {
    EXPECT_NEAR(found.cost, best.cost, 1e-8 * best.cost);
  }
  EXPECT_LE(found.lower_bound.value_or(kInfinity), value * (1 + 1e-11));
  if (found.fit == Fit::kDoesNotFit) {
    EXPECT_TRUE(std::ranges::none_of(routings, &Figures::fits));
  }
}

}  // namespace fluxo::testing

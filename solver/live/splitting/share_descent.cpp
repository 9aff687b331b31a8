#include "solver/live/splitting/share_descent.h"

#include <algorithm>

#include "solver/live/moves/move_price.h"
#include "solver/model/change.h"
#include "solver/model/constraints.h"

namespace fluxo {
namespace {

constexpr int kMostShareSweeps = 4;
// The peak comes down in steps. They start at this share of the way to its bound, and shrink after
// each miss.
constexpr int kMostPeakTrials = 30;
constexpr double kFirstPeakStep = 0.7;
constexpr double kPeakStepAfterMiss = 0.3;
// As a share of the peak.
constexpr double kLeastPeakStep = 1e-5;
// So many demands that are not split are tried.
constexpr std::size_t kMostUnsplitCandidates = 50;
// For kBalance, the slope doubles at each of so many levels below the peak.
constexpr int kBalanceLevels = 24;

double dearest_in(const Network& network) {
  double dearest = network.graph().largest_cost();
  network.demands().for_each([&](DemandId, const Demand& demand) {
    dearest = std::max(dearest, largest_own_cost(demand));
  });
  return dearest;
}

Goal levelling_goal(double peak) {
  Curve curve;
  for (int level = 0; level < kBalanceLevels; ++level) {
    curve.kinks.push_back({peak * level / kBalanceLevels, std::ldexp(1.0, level)});
  }
  return make_goal(0, std::move(curve), limit_at(peak), 0);
}

}  // namespace

std::size_t further_paths(const Routing& routing) {
  std::size_t count = 0;
  for (const DemandId id : routing.split_demands()) {
    count += routing[id].installed.part_count() - 1;
  }
  return count;
}

ShareDescent::ShareDescent(const Network& network, const Policy& policy, double congestion_weight,
                           ArcSet held)
    : network_(&network),
      policy_(&policy),
      weight_(policy.minimises_peak() && !policy.congestion_ceiling ? 0 : congestion_weight),
      held_(std::move(held)),
      dearest_(dearest_in(network)),
      response_(network.graph(), goal_within(1)) {}

Goal ShareDescent::goal_within(double peak) const {
  return policy_->objective == Objective::kBalance
             ? levelling_goal(peak)
             : ordered_goal(*policy_, weight_, peak, dearest_);
}

std::vector<DemandId> ShareDescent::candidates(const Routing& routing) const {
  const double peak = figures(routing).max_utilization;
  const double hot = std::min(peak / kFitRatio, policy_->peak_limit());
  const auto is_hot = [&](ArcId arc) {
    return routing.load(arc) > hot * network_->graph().capacity(arc);
  };
  // Those on a hot arc first, and then by volume.
  std::vector<std::tuple<bool, double, DemandId>> ranked;
  network_->demands().for_each([&](DemandId id, const Demand& demand) {
    const PathView path = routing[id].installed.path();
    if (!path.empty() && demand.volume > 0 && paths_allowed(*policy_, demand) > 1) {
      ranked.emplace_back(std::ranges::none_of(path, is_hot), -demand.volume, id);
    }
  });
  const std::span best = std::span(ranked).first(std::min(ranked.size(), kMostUnsplitCandidates));
  std::ranges::partial_sort(ranked, ranked.begin() + std::ssize(best));
  std::vector<DemandId> demands = routing.split_demands();
  for (const auto& entry : best) {
    demands.push_back(std::get<DemandId>(entry));
  }
  sort_unique(demands);
  return demands;
}

Routing ShareDescent::swept(Routing routing, std::span<const DemandId> demands, double above,
                            const Deadline& deadline) {
  PerArc<double> loads = routing.loads(network_->graph());
  const auto is_above = [&](ArcId arc) {
    return loads[arc] > above * network_->graph().capacity(arc);
  };
  bool changed = true;
  for (int sweep = 0; sweep < kMostShareSweeps && std::exchange(changed, false); ++sweep) {
    for (const DemandId id : demands) {
      if (std::ranges::none_of(routing[id].footprint().arcs(), is_above) || deadline.passed()) {
        continue;
      }
      const Demand& demand = network_->demands()[id];
      std::vector<Part> parts = routing[id].installed.parts();
      if (response_.improve(Commodity::of(demand, id), {paths_allowed(*policy_, demand), {}, held_},
                            parts, loads)) {
        routing.route(*network_, id, Installed(std::move(parts)));
        changed = true;
      }
    }
  }
  return routing;
}

bool ShareDescent::take_if_better(Routing trial, Routing& routing) const {
  const bool gains = better(*policy_, figures(trial), figures(routing));
  if (gains) {
    routing = std::move(trial);
  }
  return gains;
}

// A goal is a sum over arcs. It lowers the peak only if all arcs can keep to its limit.
void ShareDescent::lower_peak(Routing& routing, std::span<const DemandId> demands,
                              const Deadline& deadline) {
  const double ceiling = policy_->minimises_peak() ? 0 : policy_->peak_limit();
  double step = kFirstPeakStep;
  for (int trial = 0; trial < kMostPeakTrials && !deadline.passed(); ++trial) {
    const double peak = figures(routing).max_utilization;
    const double lower = step * (peak - least_peak_);
    if (peak <= ceiling || lower <= kLeastPeakStep * peak) {
      return;
    }
    Goal goal = goal_within(peak);
    goal.limit = std::max(ceiling, peak - lower);
    response_.set_goal(goal);
    take_if_better(swept(routing, demands, goal.limit, deadline), routing);
    step *= figures(routing).max_utilization <= goal.limit ? 1 : kPeakStepAfterMiss;
  }
}

void ShareDescent::improve(Routing& routing, std::span<const DemandId> demands,
                           const Deadline& deadline) {
  const auto sweep_within_peak = [&] {
    response_.set_goal(goal_within(figures(routing).max_utilization));
    take_if_better(swept(routing, demands, 0, deadline), routing);
  };
  if (!policy_->minimises_peak()) {
    sweep_within_peak();
  }
  const double peak = figures(routing).max_utilization;
  lower_peak(routing, demands, deadline);
  if (policy_->minimises_peak() || figures(routing).max_utilization < peak) {
    sweep_within_peak();
  }
}

// The largest part takes over the smallest ones, and then all find their best place.
Routing ShareDescent::with_fewer_parts(Routing routing, DemandId id, std::size_t count) {
  std::vector<Part> parts = routing[id].installed.parts();
  for (; parts.size() > count; parts.pop_back()) {
    parts.front().share = rounded_share(parts.front().share + parts.back().share);
  }
  routing.route(*network_, id, Installed(parts));
  PerArc<double> loads = routing.loads(network_->graph());
  response_.improve(Commodity::of(network_->demands()[id], id), {count, {}, held_}, parts, loads);
  routing.route(*network_, id, Installed(std::move(parts)));
  return routing;
}

void ShareDescent::drop_idle_parts(Routing& routing, std::span<const DemandId> demands) {
  std::vector<DemandId> smallest(demands.begin(), demands.end());
  std::ranges::stable_sort(smallest, {}, [&](DemandId id) { return routing[id].volume; });
  const auto drop_to = [&](DemandId id, std::size_t count) {
    const Figures now = figures(routing);
    response_.set_goal(goal_within(now.max_utilization));
    Routing trial = with_fewer_parts(routing, id, count);
    const bool idle = worth(*policy_, now, figures(trial)) <= policy_->min_gain;
    if (idle) {
      routing = std::move(trial);
    }
    return idle;
  };
  // A demand that goes back to one path may leave room that makes another's split idle.
  for (bool dropped = true; std::exchange(dropped, false);) {
    for (const DemandId id : smallest) {
      const std::size_t count = routing[id].installed.part_count();
      dropped = (count > 1 && drop_to(id, 1)) || (count > 2 && drop_to(id, count - 1)) || dropped;
    }
  }
}

}  // namespace fluxo

#include "solver/schedule/starts.h"

#include "solver/live/repair/repair.h"
#include "solver/model/under_policy.h"

namespace fluxo {
namespace {

Network network_for_all(const Timeline& timeline, Typical typical) {
  const Network& first = timeline.network(0);
  Nodes nodes = first.nodes();
  Arcs arcs = first.arcs();
  for (std::size_t period = 1; period < timeline.size(); ++period) {
    if (&timeline.graph(period) == &timeline.graph(period - 1)) {
      continue;
    }
    const auto take_state = [](const auto& from, auto& to) {
      to.down = to.down || from.down;
      to.drained = to.drained || from.drained;
    };
    timeline.network(period).nodes().for_each(
        [&](NodeId id, const Node& node) { take_state(node, nodes.edit(id)); });
    timeline.network(period).arcs().for_each([&](ArcId id, const Arc& arc) {
      take_state(arc, arcs.edit(id));
      arcs.edit(id).capacity = std::min(arcs[id].capacity, arc.capacity);
    });
  }
  Demands demands = first.demands();
  for (const DemandId id : timeline.demands()) {
    double mean = 0;
    double highest = 0;
    for (std::size_t period = 0; period < timeline.size(); ++period) {
      mean += timeline.volume(period, id) / static_cast<double>(timeline.size());
      highest = std::max(highest, timeline.volume(period, id));
    }
    demands.edit(id).volume = typical == Typical::kMean ? mean : highest;
  }
  return {first.name(), std::move(nodes), std::move(arcs), std::move(demands)};
}

Routing carried_over(const Network& from, const Routing& routing, const Network& to,
                     const Policy& policy) {
  Routing carried;
  carry_over(from, routing, to, policy, carried);
  // The next repair moves those that a failure has left on a backup without one of its own.
  repair(to, policy, {}, carried);
  carried.reckon_failures(to);
  return carried;
}

// The periods that are left share the limits evenly.
SolveOptions share_of(std::size_t period, const Timeline& timeline, const SolveOptions& options,
                      Clock::time_point begin) {
  const auto left = static_cast<double>(timeline.size() - period);
  SolveOptions own = options.left_since(begin).share(1 / left);
  own.iterations = options.share(1 / static_cast<double>(timeline.size())).iterations;
  return own;
}

// A list that moves may lose all its segments, and gain as many.
std::optional<std::uint64_t> moves_within(const Timeline& timeline, std::uint64_t budget) {
  if (budget == kNoBudget) {
    return std::nullopt;
  }
  const std::uint32_t longest = timeline.graph(0).rules().max_segments;
  return timeline.unit() == ChangeUnit::kMoves
             ? budget
             : budget / (2 * std::uint64_t{longest > 0 ? longest : kMostSegments});
}

}  // namespace

Ways ways_of(const Timeline& timeline, const Routings& routings) {
  Ways ways(timeline.size());
  for (std::size_t period = 0; period < timeline.size(); ++period) {
    for (const DemandId id : timeline.demands()) {
      ways[period].emplace_back(routings[period][id].installed.way());
    }
  }
  return ways;
}

Merit merit_of(const Timeline& timeline, const Policy& policy, const Routings& routings) {
  Merit merit;
  for (std::size_t period = 0; period < timeline.size(); ++period) {
    const std::uint64_t changes = changes_before(timeline, routings, period);
    merit.changes += changes;
    merit.excess_changes += changes - std::min(changes, timeline.budget(period));
    merit.figures.add_period(routings[period].figures(timeline.network(period), policy));
  }
  std::ranges::sort(merit.figures.profile, std::greater<>());
  return merit;
}

std::uint64_t changes_before(const Timeline& timeline, const Routings& routings,
                             std::size_t period) {
  std::uint64_t changes = 0;
  for (const DemandId id : period > 0 ? timeline.demands() : IdRange<DemandId>()) {
    changes += timeline.changes(routings[period - 1][id].installed.way(),
                                routings[period][id].installed.way());
  }
  return changes;
}

Routings steady_routings(const Timeline& timeline, const Policy& policy, Typical typical,
                         const SolveOptions& options) {
  const Network for_all = under(policy, network_for_all(timeline, typical), {}, &timeline.graph(0));
  Routings routings{
      carried_over(for_all, solve(for_all, policy, options).routing, timeline.network(0), policy)};
  for (std::size_t period = 1; period < timeline.size(); ++period) {
    routings.push_back(carried_over(timeline.network(period - 1), routings.back(),
                                    timeline.network(period), policy));
  }
  return routings;
}

Routings chained_routings(const Timeline& timeline, const Policy& policy,
                          const SolveOptions& options, std::vector<Proof>& proofs) {
  const Clock::time_point begin = Clock::now();
  Solution found = solve(timeline.network(0), policy, share_of(0, timeline, options, begin));
  Routings routings{std::move(found.routing)};
  proofs.front() = found.proof;
  for (std::size_t period = 1; period < timeline.size(); ++period) {
    const Network& network = timeline.network(period);
    routings.push_back(
        carried_over(timeline.network(period - 1), routings.back(), network, policy));
    const std::uint64_t budget = timeline.budget(period);
    const std::uint64_t forced = changes_before(timeline, routings, period);
    found = reoptimize(
        network, policy, routings.back(), share_of(period, timeline, options, begin),
        moves_within(timeline, budget == kNoBudget ? budget : budget - std::min(budget, forced)));
    routings.back() = std::move(found.routing);
    proofs[period] = found.proof;
  }
  return routings;
}

Routings varied_routings(const Timeline& timeline, const Policy& policy, Routings steady,
                         const SolveOptions& options, std::vector<Proof>& proofs) {
  const Clock::time_point begin = Clock::now();
  // What each period may spend for the change before it. The period before gets the other half.
  std::vector<std::uint64_t> halves(timeline.size() + 1, kNoBudget);
  for (std::size_t period = 1; period < timeline.size(); ++period) {
    if (const std::uint64_t budget = timeline.budget(period); budget != kNoBudget) {
      halves[period] = (budget - std::min(budget, changes_before(timeline, steady, period))) / 2;
    }
  }
  for (std::size_t period = 0; period < timeline.size(); ++period) {
    Solution found =
        reoptimize(timeline.network(period), policy, steady[period],
                   share_of(period, timeline, options, begin),
                   moves_within(timeline, std::min(halves[period], halves[period + 1])));
    steady[period] = std::move(found.routing);
    proofs[period] = found.proof;
  }
  return steady;
}

}  // namespace fluxo

#include "solver/live/repair/relief.h"

#include <algorithm>

#include "solver/live/moves/choose_moves.h"
#include "solver/live/repair/placer.h"
#include "solver/live/repair/repair.h"
#include "solver/live/rollout/safe_moves.h"
#include "solver/model/change.h"
#include "solver/search/policy_search.h"

namespace fluxo {
namespace {

// Beyond this many demands, setting a search up would take all its time.
constexpr std::size_t kMostDemandsForRoomSearch = 100'000;
// Each may find other moves, which may have a safe order.
constexpr std::uint64_t kMostRoomSearches = 8;
// A relief that loses less than this share of the objective is not worth a look at other demands.
constexpr double kSlightLoss = 5e-4;
// That look takes a pass over all demands, in the answer to a change that may be small.
constexpr std::size_t kMostDemandsToCompare = 10'000;
constexpr double kComparingSeconds = 0.02;

std::vector<DemandId> keep_if_better(const Network& network, const Policy& policy,
                                     std::vector<DemandId> moved, Routing trial, Routing& routing) {
  if (moved.empty()) {
    return {};
  }
  sort_unique(moved);
  const Figures before = routing.figures(network, policy);
  const Figures after = trial.figures(network, policy);
  if (!better(policy, after, before, policy.min_gain) ||
      (!eases_overload(policy, after, before) &&
       !stuck_demands(network.graph(), routing, trial, moved).empty())) {
    return {};
  }
  routing = std::move(trial);
  return moved;
}

}  // namespace

std::vector<DemandId> relieve(const Network& network, const Policy& policy,
                              std::span<const DemandId> demands, const MoveLimits& limits,
                              Routing& routing) {
  std::vector<DemandId> crossing;
  std::ranges::copy_if(demands, std::back_inserter(crossing), [&](DemandId id) {
    return crosses_crowded_arc(network.graph(), policy, routing, id);
  });
  if (crossing.empty()) {
    return {};
  }
  Routing trial = routing;
  std::vector<DemandId> moved =
      Placer(network, policy, crossing, trial).reconsider(crossing, limits);
  return keep_if_better(network, policy, std::move(moved), std::move(trial), routing);
}

std::vector<DemandId> relieve_cheaply(const Network& network, const Policy& policy,
                                      std::span<const DemandId> demands, const MoveLimits& limits,
                                      Routing& routing) {
  if (std::ranges::none_of(demands, [&](DemandId id) {
        return crosses_crowded_arc(network.graph(), policy, routing, id);
      })) {
    return {};
  }
  const Routing before = routing;
  std::vector<DemandId> moved = relieve(network, policy, demands, limits, routing);
  const Figures relieved = routing.figures(network, policy);
  if (moved.empty() || network.demands().size() > kMostDemandsToCompare ||
      objective_value(policy, relieved) <=
          (1 + kSlightLoss) * objective_value(policy, before.figures(network, policy))) {
    return moved;
  }
  Team alone(1);
  const Problem problem(network, policy, before);
  const Assignment current(problem, before, alone);
  const Assignment next =
      choose_relief(current, policy, limits, Deadline().within(kComparingSeconds));
  const std::vector<Move> moves = next.moves_from(current);
  const double saved = move_price(policy, problem) *
                       (static_cast<double>(moved.size()) - static_cast<double>(moves.size()));
  const Figures other = next.figures(policy);
  if (worth(policy, other, relieved) + saved <= worth(policy, relieved, other)) {
    return moved;
  }
  Routing cheaper = before;
  Routing trial = before;
  std::vector<DemandId> others = make_moves(network, moves, trial);
  others = keep_if_better(network, policy, std::move(others), std::move(trial), cheaper);
  if (others.empty()) {
    return moved;
  }
  routing = std::move(cheaper);
  return others;
}

std::vector<DemandId> relieve_all(const Network& network, const Policy& policy,
                                  const MoveLimits& limits, Routing& routing) {
  std::vector<DemandId> crossing;
  for (const DemandId id : routing.slots()) {
    if (crosses_crowded_arc(network.graph(), policy, routing, id) &&
        !std::ranges::binary_search(limits.staying, id)) {
      crossing.push_back(id);
    }
  }
  std::ranges::stable_sort(crossing, std::greater<>(),
                           [&](DemandId id) { return routing[id].volume; });
  return relieve(network, policy, crossing, limits, routing);
}

std::vector<DemandId> search_for_room(const Network& network, const Policy& policy,
                                      const Routing& before, std::span<const DemandId> forced,
                                      const MoveLimits& limits, Routing& routing) {
  if (!small_enough_to_search(network)) {
    return {};
  }
  Budget budget{Deadline().within(kRoomSearchSeconds)};
  const Deadline deadline = Deadline().within(1.5 * kRoomSearchSeconds);
  Team alone(1);
  const Problem problem(network, policy, routing);
  const Assignment current(problem, routing, alone);
  const auto count_chosen = [&](const std::vector<Move>& moves) {
    return static_cast<std::uint64_t>(std::ranges::count_if(
        moves, [&](const Move& move) { return !std::ranges::binary_search(forced, move.demand); }));
  };
  for (std::uint64_t seed = 1; seed <= kMostRoomSearches && !budget.exhausted(); ++seed) {
    PolicySearch search(current, policy, alone, seed);
    while (!budget.exhausted() && !search.figures().fits() && !search.proof().overloaded &&
           !search.settled()) {
      search.step(budget);
    }
    if (!search.figures().fits()) {
      return {};
    }
    const auto moves_within = [&](std::optional<std::uint64_t> most) {
      return choose_moves(current, search.best(), policy, search.congestion_weight(),
                          {.max_moves = most, .held = limits.held, .relief_only = true}, deadline)
          .moves_from(current);
    };
    // The choice cannot tell the forced moves from the others, so its limit comes down until it
    // suits.
    std::vector<Move> moves = moves_within(std::nullopt);
    while (!limits.allows(count_chosen(moves))) {
      moves = moves_within(moves.size() - (count_chosen(moves) - limits.max_moves.value()));
    }
    Routing trial = routing;
    std::vector<DemandId> moved = make_moves(network, moves, trial);
    std::vector<DemandId> all;
    std::ranges::set_union(moved, forced, std::back_inserter(all));
    if (stuck_demands(network.graph(), before, trial, all).empty()) {
      return keep_if_better(network, policy, std::move(moved), std::move(trial), routing);
    }
  }
  return {};
}

bool small_enough_to_search(const Network& network) {
  return network.demands().size() <= kMostDemandsForRoomSearch;
}

}  // namespace fluxo

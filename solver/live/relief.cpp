#include "solver/live/relief.h"

#include <algorithm>

#include "solver/live/calm.h"
#include "solver/live/placer.h"
#include "solver/live/repair.h"
#include "solver/search/policy_search.h"

namespace fluxo {
namespace {

// Repairs wait meanwhile. Beyond this many demands, setting the search up would take all its time.
constexpr double kRoomSearchSeconds = 0.2;
constexpr std::size_t kMostDemandsForRoomSearch = 100'000;

std::vector<DemandId> keep_if_better(const Network& network, const Policy& policy,
                                     std::vector<DemandId> moved, Routing trial, Routing& routing) {
  if (moved.empty() || !better(policy, trial.figures(network, policy),
                               routing.figures(network, policy), policy.min_gain)) {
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

std::vector<DemandId> relieve_all(const Network& network, const Policy& policy,
                                  std::span<const DemandId> stay, const MoveLimits& limits,
                                  Routing& routing) {
  std::vector<DemandId> crossing;
  for (const DemandId id : routing.slots()) {
    if (crosses_crowded_arc(network.graph(), policy, routing, id) &&
        !std::ranges::binary_search(stay, id)) {
      crossing.push_back(id);
    }
  }
  std::ranges::stable_sort(crossing, std::greater<>(),
                           [&](DemandId id) { return routing[id].volume; });
  return relieve(network, policy, crossing, limits, routing);
}

std::vector<DemandId> search_for_room(const Network& network, const Policy& policy,
                                      std::span<const DemandId> forced, const MoveLimits& limits,
                                      Routing& routing) {
  if (network.demands().size() > kMostDemandsForRoomSearch) {
    return {};
  }
  Budget budget{Deadline().within(kRoomSearchSeconds)};
  Team alone(1);
  const Problem problem(network, routing);
  const Assignment current(problem, routing, alone);
  PolicySearch search(current, policy, alone, 1);
  while (!budget.exhausted() && !search.figures().fits() && !search.proof().overloaded &&
         !search.settled()) {
    search.step(budget);
  }
  if (!search.figures().fits()) {
    return {};
  }
  const Deadline deadline = Deadline().within(kRoomSearchSeconds / 2);
  const auto moves_within = [&](std::optional<std::uint64_t> most) {
    return choose_moves(current, search.best(), policy, search.congestion_weight(),
                        {most, limits.held}, deadline)
        .moves_from(current);
  };
  const auto count_chosen = [&](const std::vector<Move>& moves) {
    return static_cast<std::uint64_t>(std::ranges::count_if(
        moves, [&](const Move& move) { return !std::ranges::binary_search(forced, move.demand); }));
  };
  // The choice cannot tell the forced moves from the others, so its limit comes down until it
  // suits.
  std::vector<Move> moves = moves_within(std::nullopt);
  while (!limits.allows(count_chosen(moves))) {
    moves = moves_within(moves.size() - (count_chosen(moves) - limits.max_moves.value()));
  }
  Routing trial = routing;
  std::vector<DemandId> moved = make_moves(network, moves, trial);
  return keep_if_better(network, policy, std::move(moved), std::move(trial), routing);
}

}  // namespace fluxo

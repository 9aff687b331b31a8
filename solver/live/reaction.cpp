#include "solver/live/reaction.h"

#include <algorithm>

#include "solver/live/relief.h"
#include "solver/live/repair.h"
#include "solver/live/shedding.h"

namespace fluxo {
namespace {

// Beyond this many changed demands, overload is left to the background search, which does better.
constexpr std::size_t kMostRelieved = 1000;

Reaction follow_up(const Network& network, const Policy& policy, const Repaired& repaired,
                   Routing& routing) {
  Reaction reaction{repaired.changed};
  std::vector<DemandId> forced;
  std::ranges::set_difference(repaired.changed, repaired.kept, std::back_inserter(forced));
  const auto note = [&](const std::vector<DemandId>& changed) {
    reaction.changed.insert(reaction.changed.end(), changed.begin(), changed.end());
  };
  const auto note_moves = [&](const std::vector<DemandId>& moved) {
    note(moved);
    for (const DemandId id : moved) {
      reaction.chosen_moves += std::ranges::binary_search(forced, id) ? 0U : 1U;
    }
  };
  const auto moves_left = [&] {
    return policy.max_moves ? std::optional(*policy.max_moves - reaction.chosen_moves)
                            : std::nullopt;
  };
  const auto needs_room = [&] { return moves_left() != 0 && routing.overloads(network.graph()); };

  // A limited budget is better spent by the search, which sees all the moves it could make.
  if (!policy.max_moves && repaired.kept.size() <= kMostRelieved) {
    note_moves(relieve(network, policy, repaired.kept, std::nullopt, routing));
  }
  // Neither a drain nor shedding should do harm that a few moves would spare.
  if ((repaired.drained || policy.sheds()) && needs_room()) {
    note_moves(relieve_all(network, policy, repaired.switched, moves_left(), routing));
  }
  if (repaired.drained && repaired.switched.empty() && needs_room()) {
    note_moves(search_for_room(network, policy, forced, moves_left(), routing));
  }
  if (policy.sheds()) {
    note(shed_to_fit(network, policy, forced, routing));
  }
  sort_unique(reaction.changed);
  return reaction;
}

}  // namespace

Reaction react(const Network& network, const Policy& policy, const Touched& touched,
               Routing& routing) {
  return follow_up(network, policy, repair(network, policy, touched, routing), routing);
}

Reaction react(const Network& old_network, const Network& network, const Policy& policy,
               Routing& routing) {
  return follow_up(network, policy, carry_over(old_network, routing, network, policy, routing),
                   routing);
}

}  // namespace fluxo

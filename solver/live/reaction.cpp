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
                   const Path& held, Routing& routing) {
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
  const auto limits = [&] {
    return MoveLimits{policy.max_moves, held}.after(reaction.chosen_moves);
  };
  const auto needs_room = [&] {
    return limits().max_moves != 0 && routing.overloads(network.graph());
  };

  // A limited budget is better spent by the search, which sees all the moves it could make.
  if (!policy.max_moves && repaired.kept.size() <= kMostRelieved) {
    note_moves(relieve(network, policy, repaired.kept, limits(), routing));
  }
  // Neither a drain nor shedding should do harm that a few moves would spare.
  if ((repaired.drained || policy.sheds()) && needs_room()) {
    note_moves(relieve_all(network, policy, repaired.switched, limits(), routing));
  }
  if (repaired.drained && repaired.switched.empty() && needs_room()) {
    note_moves(search_for_room(network, policy, forced, limits(), routing));
  }
  if (policy.sheds()) {
    const Shedding shedding = shed_to_fit(network, policy, forced, limits().max_moves, routing);
    note(shedding.changed);
    reaction.chosen_moves += shedding.moves;
  }
  sort_unique(reaction.changed);
  return reaction;
}

}  // namespace

Reaction react(const Network& network, const Policy& policy, const Touched& touched,
               Routing& routing, const Path& held) {
  return follow_up(network, policy, repair(network, policy, touched, routing), held, routing);
}

Reaction react(const Network& old_network, const Network& network, const Policy& policy,
               Routing& routing, const Path& held) {
  return follow_up(network, policy, carry_over(old_network, routing, network, policy, routing),
                   held, routing);
}

}  // namespace fluxo

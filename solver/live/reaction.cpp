#include "solver/live/reaction.h"

#include <algorithm>

#include "solver/live/repair/placer.h"
#include "solver/live/repair/relief.h"
#include "solver/live/repair/repair.h"
#include "solver/live/rollout/safe_moves.h"
#include "solver/live/shedding/rescue.h"

namespace fluxo {
namespace {

// Beyond this many changed demands, overload is left to the background search, which does better.
constexpr std::size_t kMostRelieved = 1000;
// Of the demands that a change concerns, so many are tried for steering. The background search
// looks at all, and so needs fewer policies.
constexpr std::size_t kMostSteeredAtOnce = 10;

class FollowUp {
 public:
  FollowUp(const Network& network, const Policy& policy, Repaired repaired, const ArcSet& held,
           Routing& routing)
      : network_(&network),
        policy_(&policy),
        repaired_(std::move(repaired)),
        held_(&held),
        routing_(&routing),
        reaction_{repaired_.changed} {
    std::ranges::set_difference(repaired_.changed, repaired_.kept, std::back_inserter(forced_));
  }

  Reaction run() && {
    // A limited budget is better spent by the search, which sees all the moves it could make.
    if (!policy_->max_moves && network_->graph().steers()) {
      note_moves(relieve_cheaply(*network_, *policy_, largest_crowded(), limits(), *routing_));
    } else if (!policy_->max_moves && repaired_.kept.size() <= kMostRelieved) {
      note_moves(relieve_cheaply(*network_, *policy_, repaired_.kept, limits(), *routing_));
    }
    if (policy_->sheds()) {
      shed();
    } else if (!repaired_.drained.empty() && needs_room()) {
      make_room_for_drain();
    }
    sort_unique(reaction_.changed);
    return std::move(reaction_);
  }

 private:
  // A demand that has taken its backup, or moved a failed part, stays so for this version.
  MoveLimits limits() const {
    return MoveLimits{
        .max_moves = policy_->max_moves, .held = *held_, .staying = repaired_.switched}
        .after(reaction_.chosen.size());
  }

  std::vector<DemandId> largest_crowded() const {
    std::vector<DemandId> crowded;
    std::ranges::copy_if(repaired_.kept, std::back_inserter(crowded), [&](DemandId id) {
      return crosses_crowded_arc(network_->graph(), *policy_, *routing_, id);
    });
    std::ranges::stable_sort(crowded, std::greater<>(),
                             [&](DemandId id) { return (*routing_)[id].volume; });
    crowded.resize(std::min(crowded.size(), kMostSteeredAtOnce));
    return crowded;
  }

  bool needs_room() const {
    return limits().max_moves != 0 && routing_->overloads(network_->graph());
  }

  void note(const std::vector<DemandId>& changed) {
    reaction_.changed.insert(reaction_.changed.end(), changed.begin(), changed.end());
  }

  void note_moves(const std::vector<DemandId>& moved) {
    note(moved);
    std::ranges::copy_if(moved, std::back_inserter(reaction_.chosen),
                         [&](DemandId id) { return !std::ranges::binary_search(forced_, id); });
    sort_unique(reaction_.chosen);
  }

  // A drain should do no harm that a few moves would spare, and those should do none on the way.
  void make_room_for_drain() {
    Routing before = *routing_;
    for (const auto& [id, old] : repaired_.drained) {
      before.route(*network_, id, old);
    }
    Routing eased = *routing_;
    const std::vector<DemandId> moved = relieve_all(*network_, *policy_, limits(), eased);
    std::vector<DemandId> all;
    std::ranges::set_union(moved, forced_, std::back_inserter(all));
    const bool safe = stuck_demands(network_->graph(), before, eased, all).empty();
    if ((!safe || eased.overloads(network_->graph())) && repaired_.switched.empty()) {
      Routing searched = *routing_;
      const std::vector<DemandId> found =
          search_for_room(*network_, *policy_, before, forced_, limits(), searched);
      if (!found.empty() && (!safe || better(*policy_, searched.figures(*network_, *policy_),
                                             eased.figures(*network_, *policy_)))) {
        *routing_ = std::move(searched);
        note_moves(found);
        return;
      }
    }
    if (safe) {
      *routing_ = std::move(eased);
      note_moves(moved);
    }
  }

  void shed() {
    const Routing before = *routing_;
    if (needs_room()) {
      note_moves(relieve_all(*network_, *policy_, limits(), *routing_));
    }
    note(shed_with_rescue(*network_, *policy_, repaired_, forced_, before, *routing_));
  }

  const Network* network_;
  const Policy* policy_;
  Repaired repaired_;
  const ArcSet* held_;
  Routing* routing_;
  Reaction reaction_;
  // The demands that the repair has given another route, sorted.
  std::vector<DemandId> forced_;
};

}  // namespace

Reaction react(const Network& network, const Policy& policy, const Touched& touched,
               Routing& routing, const ArcSet& held) {
  return FollowUp(network, policy, repair(network, policy, touched, routing), held, routing).run();
}

Reaction react(const Network& old_network, const Network& network, const Policy& policy,
               Routing& routing, const ArcSet& held) {
  return FollowUp(network, policy, carry_over(old_network, routing, network, policy, routing), held,
                  routing)
      .run();
}

}  // namespace fluxo

#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "solver/analysis/situation.h"
#include "solver/live/moves/flaps.h"
#include "solver/model/change.h"
#include "solver/model/routing.h"

namespace fluxo {

// The arcs' prices, as a search of this or an earlier revision left them.
struct Prices {
  Policy policy;
  // Names the arcs.
  Arcs arcs;
  PerArc<double> values;
};

struct MoveCounts {
  // The path had failed, or broke a constraint or a drain.
  std::uint64_t forced = 0;
  // The daemon chose it, within max_moves.
  std::uint64_t optimization = 0;
  // By Reoptimize, SelectParetoPoint or AdoptRoutes.
  std::uint64_t request = 0;
};

// All that the daemon holds, at one moment. The routing is valid for the network.
struct State {
  // Names the run of the daemon that made this version. A store that is restored from a copy goes
  // on to reuse version numbers, but never together with a lineage.
  std::string lineage;
  std::uint64_t revision = 0;
  std::uint64_t version = 0;
  Network network;
  Policy policy;
  Routing routing;
  Proof proof;
  // Follows from the four above.
  Summary summary;
  std::uint64_t total_moves = 0;
  // The moves since the last change that count against max_moves.
  std::uint64_t moves_spent = 0;
  // Whether the background search has finished with this revision.
  bool settled = true;
  // Whether the routing was chosen from the front or by a limited reoptimization, and so stays
  // until the next change.
  bool frozen = false;
  Flaps flaps;

  // The rest is not stored.
  std::shared_ptr<const Prices> prices;
  MoveCounts moves;
  // The demands that the revision's first routing chose to move, sorted.
  std::vector<DemandId> first_moves;
  // How often the searches have had to start again within a revision, since other demands were shed
  // or were reprotected or divided anew.
  std::uint64_t restarts = 0;

  ArcSet held_arcs() const { return flaps.held(network, Clock::now()).arcs; }
  Situation situation() const { return {network, policy, routing, summary, held_arcs()}; }

  // With no moves to spend, it waits until the next change.
  bool reprotection_due() const { return summary.awaiting_reprotection > 0 && moves_left() != 0; }

  // Absent if unlimited.
  std::optional<std::uint64_t> moves_left() const {
    if (frozen) {
      return 0;
    }
    if (!policy.max_moves) {
      return std::nullopt;
    }
    return *policy.max_moves - std::min(*policy.max_moves, moves_spent);
  }
};

std::string new_lineage();

// How a state differs from the one committed before it.
struct Difference {
  // The network is a new one, whose slots mean nothing in the old.
  bool replaced = false;
  Touched touched;
  // The slots whose route may differ.
  std::vector<DemandId> routes;
};

}  // namespace fluxo

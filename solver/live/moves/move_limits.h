#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "solver/model/footprint.h"

namespace fluxo {

// A demand moves a second time in one revision only for more than this relative gain.
inline constexpr double kWorthMovingAgain = 0.01;

// What moves that are not forced must keep to.
struct MoveLimits {
  std::optional<std::uint64_t> max_moves;
  // No move may add load to these arcs.
  ArcSet held;
  // A relative gain up to this is noise, and no reason to move.
  double noise = 0;
  // The relative gain that each move must bring.
  double price = 0;
  // Whether the moves must have a safe order, unless they ease an overload or shed less.
  bool safe = false;
  // Whether they may only take load off arcs above capacity or the ceiling.
  bool relief_only = false;
  // Whether a gain in the cost that breaks ties at the peak pays for moves.
  bool ties_pay = true;
  // These demands may not move. Sorted.
  std::vector<DemandId> staying;

  bool allows(std::uint64_t moves) const { return moves <= max_moves.value_or(moves); }

  bool bars(DemandId demand, Footprint from, Footprint to) const {
    const auto enters_held = [&](ArcId arc, double share) {
      return std::ranges::binary_search(held, arc) && share > from.share_on(arc);
    };
    return std::ranges::binary_search(staying, demand) || (!held.empty() && to.any_of(enters_held));
  }

  // What is left after so many moves, which it allows.
  MoveLimits after(std::uint64_t moves) const {
    MoveLimits left = *this;
    left.max_moves = max_moves ? std::optional(*max_moves - moves) : std::nullopt;
    return left;
  }
};

}  // namespace fluxo

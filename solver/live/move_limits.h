#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>

#include "solver/model/ids.h"

namespace fluxo {

// What moves that are not forced must keep to.
struct MoveLimits {
  std::optional<std::uint64_t> max_moves;
  // No move may enter these arcs. Sorted.
  Path held;
  // A relative gain up to this is noise, and no reason to move.
  double noise = 0;

  bool allows(std::uint64_t moves) const { return moves <= max_moves.value_or(moves); }

  bool enters_held(PathView from, PathView to) const {
    return !held.empty() && std::ranges::any_of(to, [&](ArcId arc) {
      return std::ranges::binary_search(held, arc) && std::ranges::count(from, arc) == 0;
    });
  }

  // What is left after so many moves, which it allows.
  MoveLimits after(std::uint64_t moves) const {
    return {max_moves ? std::optional(*max_moves - moves) : std::nullopt, held, noise};
  }
};

}  // namespace fluxo

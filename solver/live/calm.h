#pragma once

#include <optional>

#include "solver/model/assignment.h"
#include "solver/run/deadline.h"

namespace fluxo {

struct MoveLimits {
  std::optional<std::uint64_t> max_moves;
  // No move may enter these arcs. Sorted.
  Path held;
  // A relative gain up to this is noise. Unless the target gains more, the only moves are those
  // that relieve arcs above capacity or the ceiling.
  double noise = 0;
};

// Goes from `current` towards `target`, which is better, with no move that gains nothing and within
// the limits. Once the deadline has passed it keeps to those, but may choose badly. It weighs
// single moves by the blend with `congestion_weight`.
Assignment choose_moves(const Assignment& current, const Assignment& target, const Policy& policy,
                        double congestion_weight, const MoveLimits& limits,
                        const Deadline& deadline);

}  // namespace fluxo

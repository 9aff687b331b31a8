#pragma once

#include <optional>

#include "solver/model/assignment.h"
#include "solver/run/deadline.h"

namespace fluxo {

// Goes from `current` towards `target`, which is better, with no move that gains nothing and with
// at most `max_moves`. Once the deadline has passed it keeps to the limit, but may choose badly.
// It weighs single moves by the blend with `congestion_weight`.
Assignment choose_moves(const Assignment& current, const Assignment& target, const Policy& policy,
                        double congestion_weight, std::optional<std::uint64_t> max_moves,
                        const Deadline& deadline);

}  // namespace fluxo

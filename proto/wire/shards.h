#pragma once

#include <vector>

#include "fluxo/v1/planning.pb.h"

namespace fluxo::wire {

// The answer to a whole sweep, from those to all its shards on one routing.
v1::FailureSweep join_shards(std::vector<v1::FailureSweep> shards);

}  // namespace fluxo::wire

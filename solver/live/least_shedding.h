#pragma once

#include <optional>

#include "solver/live/shedding.h"

namespace fluxo {

// The routing that fits with the least shedding, by branch and bound, if the network is so small
// that this takes a few milliseconds. It is `incumbent`, which fits, unless another sheds less.
std::optional<Routing> least_shedding(const Network& network, const Routing& incumbent,
                                      const Claims& claims);

}  // namespace fluxo

#pragma once

#include <optional>

#include "solver/live/repair/shedding.h"

namespace fluxo {

// A demand that is shed or on one path, and the paths that it may take.
struct Contender {
  DemandId demand{};
  std::vector<Path> paths;
};

// Gives the contenders the paths with which the least of them is shed, by branch and bound, and
// leaves all other demands as they are. `routing` fits, and stays as it is unless another sheds
// less. Returns whether it has got through all choices within so many branches.
bool shed_least_of(const Network& network, std::vector<Contender> contenders, const Claims& claims,
                   std::size_t most_branches, Routing& routing);

// The routing that fits with the least shedding, if the network is so small that this takes a few
// milliseconds. It is `incumbent`, which fits, unless another sheds less. It leaves splits as they
// are, and makes none.
std::optional<Routing> least_shedding(const Network& network, const Routing& incumbent,
                                      const Claims& claims);

}  // namespace fluxo

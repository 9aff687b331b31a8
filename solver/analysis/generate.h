#pragma once

#include <cstdint>
#include <optional>

#include "solver/model/network.h"

namespace fluxo {

// Sites spread over a map, each linked to the nearest of those before it, so that no single failure
// splits the network. The first sites form a core with wider links. Capacities are in Mbit/s, and
// cost and delay follow from distance. Throws an InputError for a size out of range.
Network generate_topology(std::size_t nodes, std::size_t degree, std::uint64_t seed);

struct GravityOptions {
  static constexpr std::size_t kUsualMost = 100'000;

  // The peak utilisation of a good routing of the traffic.
  double load = 0.7;
  // By default every pair that has a path, up to kUsualMost.
  std::optional<std::size_t> demands;
  std::uint64_t seed = 1;
};

// The network with a gravity matrix in place of its demands: each volume is the product of its two
// nodes' masses, which are their capacity times a random factor. A seed always gives the same.
// Throws an InputError for options out of range, or if no pair has a path.
Network with_gravity_traffic(const Network& network, const GravityOptions& options);

}  // namespace fluxo

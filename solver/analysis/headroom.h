#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "solver/analysis/situation.h"

namespace fluxo {

// The factor by which all volumes can grow and still fit, within the policy's ceiling on
// utilisation if it has one. Below 1, they must shrink.
struct Growth {
  // A routing that fits at this factor has been found.
  double found = 0;
  // None fits at a larger one. Absent if nothing is proved.
  std::optional<double> limit;
};

struct Bottleneck {
  ArcId arc{};
  // With the traffic grown by the factor that was found.
  double utilization = 0;
  // What the factor gains, at first, for each unit of capacity added to the arc.
  double price = 0;
  // If the network was solved again with more capacity on this arc: how much, and the outcome.
  double added_capacity = 0;
  std::optional<Growth> upgraded;
  // Under survive, the failure under which it has that utilisation. Its price is then 0.
  FailureId failure = kNone<FailureId>;
};

struct Headroom {
  Network network;
  // Both are absent if no traffic crosses an arc. The first is with every demand on the path that
  // it has, and with those that are shed placed.
  std::optional<double> growth_as_routed;
  std::optional<Growth> growth;
  // Both are absent without a ceiling, and the second also when `growth` is.
  std::optional<double> ceiling;
  std::optional<Growth> growth_to_capacity;
  // Demands with no path, which are left out.
  std::size_t unrouted_demands = 0;
  // The arcs that are full, or at the ceiling, or have a price, the highest price first.
  std::vector<Bottleneck> bottlenecks;
  // Present under survive: what the worst utilisation may reach. It has no `growth_to_capacity`.
  std::optional<double> failure_ceiling;
};

struct Upgrades {
  static constexpr std::size_t kMost = 100;

  // How many of the bottlenecks are tried with more capacity, and by what share of their own.
  std::size_t count = 3;
  double share = 1;
};

// Under the situation's policy with these edits. The searches share the limits. Throws an
// InputError for upgrades that are out of range, or edits that do not apply.
Headroom find_headroom(const Situation& situation, const Upgrades& upgrades,
                       const SolveOptions& options, PolicyUpdate edits = {});

// The network with more capacity on the bottleneck, in which it notes how much.
Network with_upgrade(const Network& network, const Upgrades& upgrades, Bottleneck& bottleneck);

}  // namespace fluxo

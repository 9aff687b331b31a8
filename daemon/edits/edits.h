#pragma once

#include <optional>
#include <vector>

#include "solver/model/change.h"
#include "solver/model/network.h"

namespace fluxo {

// The slots of one id in two networks. One is none for an element that was added or removed.
template <class Id>
struct Pairing {
  Id before = kNone<Id>;
  Id after = kNone<Id>;

  bool added() const { return before == kNone<Id>; }
  bool removed() const { return after == kNone<Id>; }
};

// The elements in which two networks differ.
struct Edits {
  // It looks only at the touched slots, or without those at all.
  Edits(Network old_network, Network new_network, const std::optional<Touched>& touched);

  bool topology() const { return !nodes.empty() || !arcs.empty(); }
  std::size_t size() const { return nodes.size() + arcs.size() + demands.size() + volumes.size(); }
  // Whether nothing differs but volumes and `down` flags.
  bool only_readings() const;

  Network before;
  Network after;
  std::vector<Pairing<NodeId>> nodes;
  std::vector<Pairing<ArcId>> arcs;
  std::vector<Pairing<DemandId>> demands;
  // The demands that differ in nothing but volume. They are not among `demands`.
  std::vector<Pairing<DemandId>> volumes;
};

template <class Id>
const auto& table_in(const Network& network) {
  if constexpr (std::is_same_v<Id, NodeId>) {
    return network.nodes();
  } else if constexpr (std::is_same_v<Id, ArcId>) {
    return network.arcs();
  } else {
    return network.demands();
  }
}

}  // namespace fluxo

#pragma once

#include <cstddef>

#include "fluxo/v1/network.pb.h"

namespace fluxo::formats {

// What a network would lose to a dump.
struct DumpLoss {
  struct Share {
    std::size_t lost = 0;
    std::size_t of = 0;

    bool is_most() const { return 2 * lost > of; }
  };

  // Of those that are up. An arc is not lost if a new one between the same nodes takes its place.
  Share nodes;
  Share arcs;
  // Only if the dump comes with demands of its own.
  Share demands;
};

DumpLoss loss_to_dump(const v1::Network& live, const v1::Network& dump);

// The same if the dump takes the network's place.
DumpLoss loss_of_all(const v1::Network& live);

}  // namespace fluxo::formats

#pragma once

#include <optional>

#include "solver/model/routing.h"

namespace fluxo {

// A routing on the way from one to another, such that the moves to it and from it are both safe.
struct Stopover {
  Routing routing;
  // The demands that wait there on a third path, sorted.
  std::vector<DemandId> detoured;
};

// None if the direct moves are safe, or if it finds no detours that make them so. Both routings are
// valid for the network. No detour enters a `held` arc; those are sorted.
std::optional<Stopover> find_stopover(const Network& network, const Routing& from,
                                      const Routing& to, ArcSpan held = {});

}  // namespace fluxo

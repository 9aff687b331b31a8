#pragma once

#include <algorithm>
#include <vector>

#include "solver/model/routing.h"

namespace fluxo {

// Routings of one network, none of which beats another in both cost and congestion.
struct Front {
  struct Point {
    Summary summary;
    // How it differs from `base`, by rising demand.
    std::vector<Move> moves;
  };

  Network network;
  Routing base;
  // By rising cost.
  std::vector<Point> points;

  PathView path(std::size_t point, DemandId demand) const {
    const std::vector<Move>& moves = points[point].moves;
    const auto move = std::ranges::lower_bound(moves, demand, {}, &Move::demand);
    return move != moves.end() && move->demand == demand ? move->path : base[demand].arcs;
  }
};

}  // namespace fluxo

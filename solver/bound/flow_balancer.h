#pragma once

#include <span>
#include <vector>

#include "solver/bound/arc_prices.h"
#include "solver/bound/fractional_group.h"

namespace fluxo {

// Shifts flow between a commodity's paths until they cost the same. A workspace for one thread.
class FlowBalancer {
 public:
  explicit FlowBalancer(const Graph& graph) : marks_(graph.arc_count()) {}

  // Balances each of the group's choices once, in turn, against prices that answer to every shift.
  // A choice that stays put is looked at less and less often.
  void sweep(FractionalGroup& group, ArcPrices& prices);

 private:
  using Column = FractionalGroup::Column;

  struct Buffer {
    ArcList arcs;
    std::vector<double> shares;
  };

  bool balance(const FractionalGroup& group, std::span<Column> columns, ArcPrices& prices);
  // What `part` loads beyond what `other` does. Either both are whole, or neither is.
  Footprint without(Footprint part, Footprint other, Buffer& buffer);
  ArcSpan without(ArcSpan path, ArcSpan other, ArcList& buffer);

  PerArc<std::uint8_t> marks_;
  PerArc<double> shares_;
  Buffer leaving_;
  Buffer entering_;
};

}  // namespace fluxo

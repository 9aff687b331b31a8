#pragma once

#include "solver/model/graph.h"

namespace fluxo {

// Tells between which nodes the IGP forwards in another way than it did.
class IgpShift {
 public:
  // Both graphs have an IGP, and as many nodes.
  IgpShift(const Graph& before, const Graph& after);

  bool any() const { return any_; }
  bool between(NodeId from, NodeId to) const {
    return !shifted_[to].empty() && shifted_[to][from] != 0;
  }

 private:
  // By target. Empty if nothing has shifted.
  PerNode<PerNode<std::uint8_t>> shifted_;
  bool any_ = false;
};

}  // namespace fluxo

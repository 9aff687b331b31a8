#pragma once

#include <mutex>
#include <vector>

#include "solver/model/graph.h"

namespace fluxo {

// Tells which nodes a failure cuts apart. It looks at a failure when it is first asked about that
// one, and any thread may ask.
class Cuts {
 public:
  explicit Cuts(std::size_t failures) : sides_(failures) {}

  // `graph` is the one that it was made for.
  bool separates(const Graph& graph, FailureId failure, NodeId source, NodeId target) const;

 private:
  // Most nodes stay connected to each other, and so to any hub among them.
  struct Sides {
    std::once_flag known;
    PerNode<bool> from_hub;
    PerNode<bool> to_hub;
  };

  mutable std::vector<Sides> sides_;
};

}  // namespace fluxo

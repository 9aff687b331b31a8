#pragma once

#include "daemon/edits/edits.h"
#include "solver/model/network_editor.h"

namespace fluxo {

// The failed and drained elements that some edits put back in service, by their new slots.
struct Returns {
  template <class Id>
  struct Return {
    Id id;
    // The states that it loses.
    bool down = false;
    bool drained = false;
  };

  bool empty() const { return nodes.empty() && arcs.empty(); }

  std::vector<Return<NodeId>> nodes;
  std::vector<Return<ArcId>> arcs;
};

// An arc that is added where another is removed counts as that arc under a new id, as when the same
// network comes from another file.
Returns returns_of(const Edits& edits);

// The network with those elements out of service again.
EditedNetwork without_returns(const Network& network, const Returns& returns);

}  // namespace fluxo

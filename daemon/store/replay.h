#pragma once

#include <vector>

#include "daemon/state/state.h"
#include "fluxo/store/v1/record.pb.h"

namespace fluxo {

// Rebuilds a state from the log's records.
class Replay {
 public:
  void apply(const store::v1::Record& record);

  // Throws a StoreError, which says what is wrong, if the records do not add up to a valid state.
  State finish() &&;

 private:
  store::v1::Header header_;
  IdVector<NodeId, Node> nodes_;
  IdVector<ArcId, Arc> arcs_;
  IdVector<DemandId, Demand> demands_;
  IdVector<DemandId, Route> routes_;
  Flaps::Histories flaps_;
};

// Applies the record of one commit to the state before it, in time that follows the record's size.
// Throws like Replay::finish(), and then leaves the state unfit for use.
Difference advance(State& state, const store::v1::Record& record);

}  // namespace fluxo

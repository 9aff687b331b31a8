#pragma once

#include <optional>
#include <unordered_map>

#include "daemon/state/state.h"
#include "fluxo/store/v1/record.pb.h"

namespace fluxo {

// Makes a state of the log's records. The graph, the loads and the summary are built once, at the
// end, however many records there are. Both steps throw a StoreError, which says what is wrong, if
// the records do not add up to a valid state.
class Replay {
 public:
  struct Result {
    State state;
    Difference difference;
  };

  // For records that start with a checkpoint.
  Replay() = default;
  // For those that follow `before`. The work then follows their size, not the number of demands.
  explicit Replay(State before);

  void apply(const store::v1::Record& record);
  Result finish() &&;

 private:
  void note_slots(const store::v1::Record& record);
  void check_references(const Touched& touched) const;
  void reroute(DemandId id);

  State state_;
  // Without a state before, all is new, and no slots are listed.
  Difference difference_{.replaced = true};
  // These are ahead of the state until finish().
  store::v1::Header header_;
  Nodes nodes_;
  Arcs arcs_;
  Demands demands_;
  std::unordered_map<DemandId, Route> new_routes_;
  // Absent while no record has changed them.
  std::optional<Flaps::Histories> flaps_;
};

}  // namespace fluxo

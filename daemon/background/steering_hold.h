#pragma once

#include "daemon/state/state.h"
#include "solver/run/deadline.h"

namespace fluxo {

// Traffic that comes and goes should not have its policies installed and removed each time. So once
// more demands are steered, none is taken back in a later revision for as long as a flapping link
// would be held. Another policy ends the hold, since someone has asked for that.
class SteeringHold {
 public:
  void observe(const State& state, Clock::time_point now) {
    // Steering in a revision that follows unseen ones may have grown in any of them.
    bool from_earlier = state.revision > std::exchange(seen_, state.revision) + 1;
    if (state.policy != policy_) {
      from_earlier = false;
      policy_ = state.policy;
      until_ = earlier_until_ = {};
    }
    if (state.summary.steered > std::exchange(steered_, state.summary.steered)) {
      earlier_until_ = until(state.revision);
      revision_ = state.revision - (from_earlier ? 1 : 0);
      until_ = now + std::chrono::duration_cast<Clock::duration>(
                         std::chrono::duration<double>(policy_.flap_hold_seconds));
    }
  }

  // When it ends. That is in the past if there is none.
  Clock::time_point until(std::uint64_t revision) const {
    return revision > revision_ ? until_ : earlier_until_;
  }

 private:
  Policy policy_;
  std::size_t steered_ = 0;
  std::uint64_t seen_ = 0;
  // The last revision in which steering grew, the end of the hold that began then, and that of the
  // one before.
  std::uint64_t revision_ = 0;
  Clock::time_point until_;
  Clock::time_point earlier_until_;
};

}  // namespace fluxo

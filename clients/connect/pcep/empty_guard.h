#pragma once

#include "clients/connect/pcep/routing_watch.h"
#include "solver/run/deadline.h"

namespace fluxo::connect::pcep {

// Tells a daemon that has lost its demands from one whose demands need no policies. The routers
// keep theirs while it is empty, and for a while after, since it may be refilled bit by bit.
class EmptyGuard {
 public:
  // With 0 seconds, nothing is kept.
  explicit EmptyGuard(double keep_seconds) : keep_(duration_of(keep_seconds)) {}

  // `demands` is how many the daemon has after the news, without those of routers' own paths.
  // Returns whether it has suddenly lost its state. Removing the last demand alone is not that.
  bool note(const RoutingNews& news, std::size_t demands, Clock::time_point now);

  bool empty() const { return empty_; }
  // Whether it forwarded by segments until it was wiped, and has now gone back to paths. Other
  // connectors refill a network and its demands, but not the policy with its limits on steering.
  bool lost_policy() const { return wiped_with_segments_ && by_paths_; }
  bool keeps(Clock::time_point now) const {
    return keep_ > Clock::duration::zero() && (empty_ || now < until_);
  }

 private:
  void note_forwarding(const v1::Routing& routing);

  Clock::duration keep_;
  std::uint64_t revision_ = 0;
  bool empty_ = false;
  // By the last route that was seen. Neither holds before the first.
  bool by_segments_ = false;
  bool by_paths_ = false;
  bool wiped_with_segments_ = false;
  Clock::time_point until_;
};

}  // namespace fluxo::connect::pcep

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
  bool keeps(Clock::time_point now) const {
    return keep_ > Clock::duration::zero() && (empty_ || now < until_);
  }

 private:
  Clock::duration keep_;
  std::uint64_t revision_ = 0;
  bool empty_ = false;
  Clock::time_point until_;
};

}  // namespace fluxo::connect::pcep

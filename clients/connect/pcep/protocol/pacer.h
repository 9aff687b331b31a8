#pragma once

#include <algorithm>

#include "solver/run/deadline.h"

namespace fluxo::connect::pcep {

// How fast one router is sent changes. FRR loses its place in the stream once 64 KiB wait for it.
struct Pace {
  // How many may wait for their answer. FRR takes a quarter of a second to send any.
  std::size_t window = 100;
  double per_second = 1000;
  double answer_seconds = 10;
};

// Allows so many messages a second, in bursts of at most a window.
class Pacer {
 public:
  explicit Pacer(const Pace& pace)
      : gap_(duration_of(1 / pace.per_second)),
        burst_(gap_ * static_cast<Clock::rep>(pace.window - 1)) {}

  bool allows(Clock::time_point now) const { return next_ <= now; }
  void count(Clock::time_point now) { next_ = std::max(next_, now - burst_) + gap_; }

 private:
  Clock::duration gap_;
  Clock::duration burst_;
  Clock::time_point next_ = Clock::time_point::min();
};

}  // namespace fluxo::connect::pcep

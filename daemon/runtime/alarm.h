#pragma once

#include <condition_variable>
#include <mutex>
#include <stop_token>

#include "solver/run/deadline.h"

namespace fluxo {

// Wakes one thread, or interrupts its work. That thread notes rings() before it looks for work, and
// passes the count back as `seen`, so that it misses none. Safe for any thread.
class Alarm {
 public:
  void ring() {
    const std::lock_guard lock(mutex_);
    ++rings_;
    interrupt_.request_stop();
    rung_.notify_all();
  }

  std::uint64_t rings() const {
    const std::lock_guard lock(mutex_);
    return rings_;
  }

  // A token that is stopped at the next ring.
  std::stop_token arm(std::uint64_t seen) {
    const std::lock_guard lock(mutex_);
    interrupt_ = {};
    if (rings_ > seen) {
      interrupt_.request_stop();
    }
    return interrupt_.get_token();
  }

  void wait(std::uint64_t seen, Clock::time_point latest) {
    std::unique_lock lock(mutex_);
    rung_.wait_until(lock, latest, [&] { return rings_ > seen; });
  }

 private:
  mutable std::mutex mutex_;
  std::condition_variable rung_;
  std::uint64_t rings_ = 0;
  std::stop_source interrupt_;
};

}  // namespace fluxo

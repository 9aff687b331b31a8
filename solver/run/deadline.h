#pragma once

#include <chrono>
#include <stop_token>
#include <utility>

namespace fluxo {

using Clock = std::chrono::steady_clock;

inline Clock::duration duration_of(double seconds) {
  return std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(seconds));
}

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// When a search must hand over its best so far: at a time, on a stop request, or never.
class Deadline {
 public:
  Deadline() = default;
  explicit Deadline(std::stop_token stop) : stop_(std::move(stop)) {}

  // This deadline, or `seconds` from now if that is sooner.
  Deadline within(double seconds) const {
    Deadline result = *this;
    if (seconds < seconds_left()) {
      result.end_ = Clock::now() + duration_of(seconds);
    }
    return result;
  }

  // The deadline for a step that may take `share` of the time that is left.
  Deadline share(double share) const { return timed() ? within(share * seconds_left()) : *this; }

  Deadline earlier_by(double seconds) const {
    return timed() ? within(seconds_left() - seconds) : *this;
  }

  bool timed() const { return end_ != Clock::time_point::max(); }
  double seconds_left() const { return -seconds_since(end_); }
  bool passed() const { return stop_.stop_requested() || (timed() && Clock::now() >= end_); }

 private:
  Clock::time_point end_ = Clock::time_point::max();
  std::stop_token stop_;
};

}  // namespace fluxo

#pragma once

#include <chrono>
#include <functional>

#include <boost/asio/io_context.hpp>
#include <boost/asio/steady_timer.hpp>

namespace fluxo::connect::bgp {

using Clock = std::chrono::steady_clock;

// A timer that never rings once it has been set anew or stopped, even if it was already due.
class Alarm {
 public:
  Alarm(boost::asio::io_context& loop, std::function<void()> ring)
      : timer_(loop), ring_(std::move(ring)) {}

  void set(Clock::duration wait) {
    timer_.expires_after(wait);
    timer_.async_wait([this, setting = ++setting_](const boost::system::error_code& error) {
      if (!error && setting == setting_) {
        ring_();
      }
    });
  }

  void stop() {
    ++setting_;
    timer_.cancel();
  }

 private:
  boost::asio::steady_timer timer_;
  std::function<void()> ring_;
  std::uint64_t setting_ = 0;
};

}  // namespace fluxo::connect::bgp

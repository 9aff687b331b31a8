#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace fluxo::api {

// A call has failed, for a cause other than what it asked. A write may have applied all the same.
class CallError : public std::runtime_error {
 public:
  enum class Kind : std::uint8_t {
    // No daemon was reached, or none could serve the call. A later try may succeed.
    kUnavailable,
    // The credentials are missing, unknown, or do not allow the call.
    kDenied,
    kTimedOut,
    kOther
  };

  CallError(const std::string& message, Kind kind) : std::runtime_error(message), kind_(kind) {}

  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

}  // namespace fluxo::api

#pragma once

#include <cstddef>
#include <string>

namespace fluxo::formats {

inline constexpr std::size_t kLongestPrefix = 128;

inline bool is_ipv6(const std::string& address) {
  return address.find(':') != std::string::npos;
}

// A key that is the same for addresses whose first `length` bits are. It is empty for the length 0,
// and for what is no address.
std::string subnet_key(const std::string& address, std::size_t length);

}  // namespace fluxo::formats

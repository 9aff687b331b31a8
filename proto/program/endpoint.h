#pragma once

#include <cstdint>
#include <string>

namespace fluxo {

struct Endpoint {
  // Numeric.
  std::string ip;
  std::uint16_t port = 0;

  // IP:PORT, with an IPv6 address in brackets.
  std::string text() const;
  bool is_loopback() const;
};

// Reads HOST:PORT, where the host is an IP address or localhost. Throws an InputError that names
// the flag.
Endpoint parse_endpoint(const std::string& flag, const std::string& text);

}  // namespace fluxo

#pragma once

#include <string_view>

namespace fluxo::api {

// Whether a secret may go to this host in the clear. An IPv6 address is in brackets.
inline bool is_loopback(std::string_view host) {
  return host == "localhost" || host == "[::1]" ||
         (host.starts_with("127.") && host.find_first_not_of("0123456789.") == host.npos);
}

}  // namespace fluxo::api

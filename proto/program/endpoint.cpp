#include "proto/program/endpoint.h"

#include <charconv>

#include <boost/asio/ip/tcp.hpp>
#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo {

std::string Endpoint::text() const {
  return ip.find(':') == std::string::npos ? fmt::format("{}:{}", ip, port)
                                           : fmt::format("[{}]:{}", ip, port);
}

bool Endpoint::is_loopback() const {
  return boost::asio::ip::make_address(ip).is_loopback();
}

Endpoint parse_endpoint(const std::string& flag, const std::string& text) {
  const std::size_t colon = text.rfind(':');
  Endpoint endpoint;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data() + (colon + 1), end, endpoint.port);
  if (colon == std::string::npos || colon == 0 || error != std::errc() || stop != end) {
    throw InputError(quote(text) + " is not HOST:PORT, such as 127.0.0.1:7440").at(flag);
  }
  std::string host = text.substr(0, colon);
  if (host.starts_with('[') && host.ends_with(']')) {
    host = host.substr(1, host.size() - 2);
  }
  boost::system::error_code failure;
  const auto address =
      boost::asio::ip::make_address(host == "localhost" ? "127.0.0.1" : host, failure);
  if (failure) {
    throw InputError(quote(host) + " is neither an IP address nor localhost").at(flag);
  }
  endpoint.ip = address.to_string();
  return endpoint;
}

}  // namespace fluxo

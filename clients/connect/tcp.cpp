#include "clients/connect/tcp.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <system_error>

#include <fmt/core.h>
#include <netinet/tcp.h>

#include "proto/program/endpoint.h"
#include "proto/program/secret_file.h"
#include "solver/model/input_error.h"

namespace fluxo::connect {
namespace {

namespace ip = boost::asio::ip;

std::runtime_error md5_failure(const ip::address& peer, std::string_view cause) {
  return std::runtime_error(fmt::format("cannot use TCP MD5 with {}: {}", peer.to_string(), cause));
}

// The kernel wants the peer in the socket's own family.
Tcp::endpoint as_seen_by(int socket, const ip::address& peer) {
  int family = 0;
  socklen_t size = sizeof family;
  if (getsockopt(socket, SOL_SOCKET, SO_DOMAIN, &family, &size) != 0) {
    throw md5_failure(peer, std::generic_category().message(errno));
  }
  if (family == AF_INET && peer.is_v6()) {
    throw md5_failure(peer, "the socket is for IPv4");
  }
  return {
      family == AF_INET6 && peer.is_v4() ? ip::make_address_v6(ip::v4_mapped, peer.to_v4()) : peer,
      0};
}

}  // namespace

Tcp::endpoint endpoint_in(const std::string& flag, const std::string& text) {
  const Endpoint endpoint = parse_endpoint(flag, text);
  return {ip::make_address(endpoint.ip), endpoint.port};
}

ip::address plain_address(const ip::address& address) {
  return address.is_v6() && address.to_v6().is_v4_mapped()
             ? ip::make_address_v4(ip::v4_mapped, address.to_v6())
             : address;
}

std::string read_md5_key(const std::string& path) {
  std::string key = read_secret_line(path);
  if (key.size() > TCP_MD5SIG_MAXKEYLEN) {
    throw InputError(
        fmt::format("the key in {} is longer than {} bytes", path, TCP_MD5SIG_MAXKEYLEN));
  }
  return key;
}

void require_md5(int socket, const ip::address& peer, unsigned prefix_length,
                 const std::string& key) {
  // To the kernel an empty key means none.
  if (key.empty() || key.size() > TCP_MD5SIG_MAXKEYLEN) {
    throw md5_failure(peer, "the key is empty or too long");
  }
  const ip::address plain = plain_address(peer);
  const Tcp::endpoint endpoint = as_seen_by(socket, plain);
  tcp_md5sig signature{};
  std::memcpy(&signature.tcpm_addr, endpoint.data(), endpoint.size());
  signature.tcpm_flags = TCP_MD5SIG_FLAG_PREFIX;
  signature.tcpm_prefixlen =
      static_cast<std::uint8_t>(std::min(prefix_length, plain.is_v4() ? 32U : 128U));
  signature.tcpm_keylen = static_cast<std::uint16_t>(key.size());
  std::ranges::copy(key, std::begin(signature.tcpm_key));
  if (setsockopt(socket, IPPROTO_TCP, TCP_MD5SIG_EXT, &signature, sizeof signature) != 0) {
    throw md5_failure(peer, errno == ENOPROTOOPT ? "this kernel is built without it"
                                                 : std::generic_category().message(errno));
  }
}

}  // namespace fluxo::connect

#pragma once

#include <string>

#include <boost/asio/ip/tcp.hpp>

// What the connectors that speak to routers share.
namespace fluxo::connect {

using Tcp = boost::asio::ip::tcp;

// Reads HOST:PORT, where the host is an IP address or localhost. Throws an InputError that names
// the flag.
Tcp::endpoint endpoint_in(const std::string& flag, const std::string& text);

// An IPv4 address that is mapped into IPv6 becomes a plain one.
boost::asio::ip::address plain_address(const boost::asio::ip::address& address);

// The key in the file, without the line's end. Throws an InputError if it is empty or too long.
std::string read_md5_key(const std::string& path);

// Has the open socket or acceptor sign its segments with this peer, as RFC 2385 says, and drop
// those that are not signed. With a `prefix_length` below the address's own, it covers that subnet.
// Throws std::runtime_error, with the cause, if the kernel cannot.
void require_md5(int socket, const boost::asio::ip::address& peer, unsigned prefix_length,
                 const std::string& key);

}  // namespace fluxo::connect

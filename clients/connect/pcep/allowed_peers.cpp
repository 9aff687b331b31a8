#include "clients/connect/pcep/allowed_peers.h"

#include <algorithm>

#include <fmt/core.h>

#include "clients/connect/tcp.h"
#include "solver/model/input_error.h"

namespace fluxo::connect::pcep {

namespace ip = boost::asio::ip;

AllowedPeers::AllowedPeers(const std::vector<std::string>& given) {
  for (const std::string& text : given) {
    try {
      if (const std::size_t equals = text.find('='); equals != std::string::npos) {
        routers_[plain_address(ip::make_address(text.substr(0, equals)))] =
            ip::make_address_v4(text.substr(equals + 1));
      } else {
        const bool subnet = text.find('/') != std::string::npos;
        subnets_.push_back(ip::make_network_v4(subnet ? text : text + "/32"));
      }
    } catch (const boost::system::system_error&) {
      throw InputError(
          fmt::format("--peer: {} is not an IPv4 address, a subnet such as "
                      "192.0.2.0/24, or ADDRESS=ROUTER_ID",
                      quote(text)));
    }
  }
}

std::optional<RouterId> AllowedPeers::router_at(const ip::address& address,
                                                const Catalog& catalog) const {
  if (const auto named = routers_.find(address); named != routers_.end()) {
    return named->second;
  }
  if (!address.is_v4()) {
    return std::nullopt;
  }
  const RouterId id = address.to_v4();
  if (const std::optional<RouterId> known = catalog.router_at(id)) {
    return known;
  }
  const auto covers = [&](const ip::network_v4& subnet) {
    return ip::network_v4(id, subnet.prefix_length()).network() == subnet.network();
  };
  return std::ranges::any_of(subnets_, covers) ? std::optional(id) : std::nullopt;
}

}  // namespace fluxo::connect::pcep

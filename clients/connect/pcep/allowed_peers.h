#pragma once

#include <map>
#include <string>
#include <vector>

#include <boost/asio/ip/address.hpp>
#include <boost/asio/ip/network_v4.hpp>

#include "clients/connect/pcep/catalog.h"

namespace fluxo::connect::pcep {

// Who may open a session, and which router it then is.
class AllowedPeers {
 public:
  // Each is ADDRESS, SUBNET/LENGTH or ADDRESS=ROUTER_ID. Throws an InputError.
  explicit AllowedPeers(const std::vector<std::string>& given);

  // None if the address is neither given nor one of the catalog's routers.
  std::optional<RouterId> router_at(const boost::asio::ip::address& address,
                                    const Catalog& catalog) const;

 private:
  std::map<boost::asio::ip::address, RouterId> routers_;
  std::vector<boost::asio::ip::network_v4> subnets_;
};

}  // namespace fluxo::connect::pcep

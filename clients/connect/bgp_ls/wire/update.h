#pragma once

#include <memory>
#include <string>
#include <vector>

#include "clients/connect/bgp_ls/wire/attribute.h"

namespace fluxo::connect::bgp {

// BGP knows a route by the bytes of its NLRI, unknown TLVs included.
using RouteKey = std::string;

// What an UPDATE says of BGP-LS.
struct Update {
  std::vector<RouteKey> withdrawn;
  std::vector<std::pair<RouteKey, Nlri>> announced;
  // Of all that are announced. Null if it was discarded, here or by a speaker on the way.
  std::shared_ptr<const Attribute> attribute;
  std::size_t attribute_size = 0;
  bool end_of_rib = false;

  // Why each was discarded.
  std::vector<std::string> bad_nlris;
  std::optional<std::string> bad_attribute;
};

// Discards a malformed NLRI or BGP-LS attribute, as section 8.2.2 of RFC 9552 says, and throws a
// ProtocolError if the routes cannot be told apart. The attributes by which BGP chooses a path are
// not read: no path is chosen here, and to withdraw a route for their sake would fail a sound link.
Update read_update(ByteView body);

}  // namespace fluxo::connect::bgp

#include "clients/connect/bgp_ls/wire/update.h"

#include <map>

#include <fmt/core.h>

#include "clients/connect/bgp_ls/wire/message.h"

namespace fluxo::connect::bgp {
namespace {

constexpr std::uint8_t kReachAttribute = 14;
constexpr std::uint8_t kUnreachAttribute = 15;
constexpr std::uint8_t kLinkStateAttribute = 29;
// What routers used before the code above was assigned.
constexpr std::uint8_t kEarlyLinkStateAttribute = 99;

struct PathAttribute {
  ByteView value;
  // With its flags, type and length.
  ByteView whole;
};

// By type. Of any other that is repeated, RFC 7606 keeps the first.
std::map<std::uint8_t, PathAttribute> path_attributes(ByteView body) try {
  constexpr std::uint8_t kExtendedLength = 0x10;
  ByteReader fields(body);
  fields.take(fields.u16());
  const ByteView all = fields.take(fields.u16());
  std::map<std::uint8_t, PathAttribute> attributes;
  for (ByteReader list(all); !list.done();) {
    const ByteView rest = all.last(list.left());
    const std::uint8_t flags = list.u8();
    const std::uint8_t type = list.u8();
    const ByteView value = list.take(list.number((flags & kExtendedLength) != 0 ? 2 : 1));
    if (!attributes.emplace(type, PathAttribute{value, rest.first(rest.size() - list.left())})
             .second &&
        (type == kReachAttribute || type == kUnreachAttribute)) {
      throw ProtocolError(Fault::kMalformedAttributeList,
                          fmt::format("an UPDATE has attribute {} twice", type));
    }
  }
  return attributes;
} catch (const Truncated&) {
  throw ProtocolError(Fault::kMalformedAttributeList, "the lengths in an UPDATE do not add up");
}

// None if they are of another family.
std::optional<std::vector<Tlv>> routes_in(const PathAttribute& attribute, bool has_next_hop) try {
  ByteReader fields(attribute.value);
  if (fields.number(3) != kLinkStateFamily) {
    return std::nullopt;
  }
  if (has_next_hop) {
    // A reserved byte follows it.
    fields.take(fields.u8() + 1U);
  }
  return read_tlvs(fields);
} catch (const std::runtime_error&) {
  throw ProtocolError(Fault::kOptionalAttributeError,
                      "the lengths of the routes in an UPDATE do not add up", attribute.whole);
}

RouteKey key_of(const Tlv& nlri) {
  RouteKey key{static_cast<char>(nlri.type >> 8U), static_cast<char>(nlri.type)};
  return key.append(nlri.value.begin(), nlri.value.end());
}

void read_announced(const std::vector<Tlv>& routes, Update& update) {
  for (const Tlv& route : routes) {
    try {
      if (std::optional<Nlri> nlri = read_nlri(route)) {
        update.announced.emplace_back(key_of(route), std::move(*nlri));
      }
    } catch (const Malformed& error) {
      update.bad_nlris.emplace_back(error.what());
    }
  }
}

}  // namespace

Update read_update(ByteView body) {
  const std::map<std::uint8_t, PathAttribute> attributes = path_attributes(body);
  Update update;
  if (const auto found = attributes.find(kUnreachAttribute); found != attributes.end()) {
    if (const auto routes = routes_in(found->second, false)) {
      update.end_of_rib = routes->empty() && attributes.size() == 1;
      for (const Tlv& route : *routes) {
        update.withdrawn.push_back(key_of(route));
      }
    }
  }
  if (const auto found = attributes.find(kReachAttribute); found != attributes.end()) {
    read_announced(routes_in(found->second, true).value_or(std::vector<Tlv>()), update);
  }
  const auto found = attributes.find(
      attributes.contains(kLinkStateAttribute) ? kLinkStateAttribute : kEarlyLinkStateAttribute);
  if (found != attributes.end() && !found->second.value.empty() && !update.announced.empty()) {
    try {
      update.attribute = std::make_shared<Attribute>(read_attribute(found->second.value));
      update.attribute_size = found->second.value.size();
    } catch (const Malformed& error) {
      update.bad_attribute = error.what();
    }
  }
  return update;
}

}  // namespace fluxo::connect::bgp

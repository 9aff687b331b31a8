#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "clients/connect/bgp_ls/wire/tlv.h"

// What a BGP-LS route is about, as in RFC 9552. What it leaves out is 0 or empty.
namespace fluxo::connect::bgp {

enum class NlriType : std::uint8_t { kNode = 1, kLink, kIpv4Prefix, kIpv6Prefix };

// There are others, which are no IGPs.
enum class Protocol : std::uint8_t { kIsisLevel1 = 1, kIsisLevel2 = 2, kOspf2 = 3, kOspf3 = 6 };

inline bool is_isis(Protocol protocol) {
  return protocol == Protocol::kIsisLevel1 || protocol == Protocol::kIsisLevel2;
}

inline bool is_igp(Protocol protocol) {
  return is_isis(protocol) || protocol == Protocol::kOspf2 || protocol == Protocol::kOspf3;
}

// A router, or the pseudonode that stands for a LAN.
struct IgpId {
  // The system id in IS-IS, and the router id in OSPF. For a LAN, that of its designated router.
  std::uint64_t router = 0;
  // Which of that router's LANs it is.
  std::optional<std::uint32_t> lan;

  auto operator<=>(const IgpId&) const = default;
};

struct NodeDescriptor {
  std::uint32_t as = 0;
  std::uint32_t bgp_ls_id = 0;
  std::uint32_t ospf_area = 0;
  IgpId id;
};

// The numbers that a link's two routers give to its interfaces.
struct LinkIds {
  std::uint32_t local = 0;
  std::uint32_t remote = 0;
};

struct Nlri {
  NlriType type = NlriType::kNode;
  Protocol protocol{};
  std::uint64_t instance = 0;
  std::uint16_t topology = 0;
  NodeDescriptor local;

  // Of a link. Its addresses are IPv6 only if it has no IPv4 ones.
  NodeDescriptor remote;
  LinkIds link_ids;
  std::string local_address;
  std::string remote_address;

  // Of a prefix.
  std::string prefix;
  std::uint8_t prefix_length = 0;
  std::uint8_t ospf_route_type = 0;
};

inline bool is_igp_link(const Nlri& nlri) {
  return nlri.type == NlriType::kLink && is_igp(nlri.protocol);
}

// None if its type is unknown. Throws Malformed.
std::optional<Nlri> read_nlri(const Tlv& whole);

LinkIds read_link_ids(const Tlv& tlv);

}  // namespace fluxo::connect::bgp

#include "clients/connect/bgp_ls/wire/nlri.h"

#include <algorithm>

#include <fmt/core.h>

namespace fluxo::connect::bgp {
namespace {

enum DescriptorType : std::uint16_t {
  kLocalNode = 256,
  kRemoteNode = 257,
  kLinkIds = 258,
  kIpv4Interface = 259,
  kIpv4Neighbour = 260,
  kIpv6Interface = 261,
  kIpv6Neighbour = 262,
  kTopology = 263,
  kOspfRouteType = 264,
  kReachability = 265,
  kAs = 512,
  kBgpLsId = 513,
  kOspfArea = 514,
  kIgpRouterId = 515,
};

constexpr std::size_t kSystemIdSize = 6;
constexpr std::uint16_t kTopologyMask = 0x0FFF;

// In any other order, one link could come under two keys.
std::vector<Tlv> ordered_tlvs(ByteReader bytes) {
  std::vector<Tlv> tlvs = read_tlvs(bytes);
  if (!std::ranges::is_sorted(tlvs, {}, &Tlv::type)) {
    throw Malformed("its TLVs are out of order");
  }
  return tlvs;
}

void require_tlv(const std::vector<Tlv>& tlvs, std::uint16_t type) {
  if (std::ranges::count(tlvs, type, &Tlv::type) != 1) {
    throw Malformed(fmt::format("it must have one TLV {}", type));
  }
}

IgpId read_igp_id(const Tlv& tlv, Protocol protocol) {
  if (is_isis(protocol)) {
    ByteReader fields = tlv.sized({kSystemIdSize, kSystemIdSize + 1});
    const std::uint64_t system = fields.number(kSystemIdSize);
    // Early routers write a pseudonode number of 0 for themselves.
    const std::uint8_t lan = fields.done() ? 0 : fields.u8();
    return {system, lan == 0 ? std::nullopt : std::optional<std::uint32_t>(lan)};
  }
  ByteReader fields = tlv.sized({kIpv4Size, 2 * kIpv4Size});
  return {fields.u32(), fields.done() ? std::nullopt : std::optional(fields.u32())};
}

NodeDescriptor read_node(const Tlv& whole, Protocol protocol) {
  const std::vector<Tlv> tlvs = ordered_tlvs(ByteReader(whole.value));
  if (std::ranges::adjacent_find(tlvs, {}, &Tlv::type) != tlvs.end()) {
    throw Malformed("a node's descriptor has a TLV twice");
  }
  if (is_igp(protocol)) {
    require_tlv(tlvs, kIgpRouterId);
  }
  NodeDescriptor node;
  for (const Tlv& tlv : tlvs) {
    if (tlv.type == kAs) {
      node.as = tlv.number({4});
    } else if (tlv.type == kBgpLsId) {
      node.bgp_ls_id = tlv.number({4});
    } else if (tlv.type == kOspfArea) {
      node.ospf_area = tlv.number({4});
    } else if (tlv.type == kIgpRouterId && is_igp(protocol)) {
      node.id = read_igp_id(tlv, protocol);
    }
  }
  return node;
}

void read_prefix(const Tlv& tlv, Nlri& nlri) {
  Bytes address(nlri.type == NlriType::kIpv6Prefix ? kIpv6Size : kIpv4Size);
  if (tlv.value.empty() || tlv.value.size() > 1 + address.size() ||
      tlv.value.front() > 8 * (tlv.value.size() - 1)) {
    tlv.refuse_size();
  }
  nlri.prefix_length = tlv.value.front();
  std::ranges::copy(tlv.value.subspan(1), address.begin());
  nlri.prefix = address_text(address);
}

void read_descriptor(const Tlv& tlv, Nlri& nlri) {
  switch (tlv.type) {
    case kLocalNode:
      nlri.local = read_node(tlv, nlri.protocol);
      break;
    case kRemoteNode:
      nlri.remote = read_node(tlv, nlri.protocol);
      break;
    case kLinkIds:
      nlri.link_ids = read_link_ids(tlv);
      break;
    case kIpv4Interface:
      nlri.local_address = tlv.address(kIpv4Size);
      break;
    case kIpv4Neighbour:
      nlri.remote_address = tlv.address(kIpv4Size);
      break;
    case kIpv6Interface:
      if (nlri.local_address.empty()) {
        nlri.local_address = tlv.address(kIpv6Size);
        nlri.remote_address.clear();
      }
      break;
    case kIpv6Neighbour:
      if (nlri.remote_address.empty() && nlri.local_address.find('.') == std::string::npos) {
        nlri.remote_address = tlv.address(kIpv6Size);
      }
      break;
    case kTopology:
      nlri.topology = tlv.items(2).u16() & kTopologyMask;
      break;
    case kOspfRouteType:
      nlri.ospf_route_type = tlv.sized({1}).u8();
      break;
    case kReachability:
      read_prefix(tlv, nlri);
      break;
    default:
      break;
  }
}

}  // namespace

LinkIds read_link_ids(const Tlv& tlv) {
  ByteReader fields = tlv.sized({8});
  return {fields.u32(), fields.u32()};
}

std::optional<Nlri> read_nlri(const Tlv& whole) try {
  if (whole.type == 0 || whole.type > static_cast<std::uint16_t>(NlriType::kIpv6Prefix)) {
    return std::nullopt;
  }
  ByteReader fields(whole.value);
  Nlri nlri{.type = static_cast<NlriType>(whole.type),
            .protocol = static_cast<Protocol>(fields.u8()),
            .instance = fields.number(8)};
  const std::vector<Tlv> tlvs = ordered_tlvs(fields);
  require_tlv(tlvs, kLocalNode);
  if (nlri.type != NlriType::kNode) {
    require_tlv(tlvs, nlri.type == NlriType::kLink ? kRemoteNode : kReachability);
  }
  for (const Tlv& tlv : tlvs) {
    read_descriptor(tlv, nlri);
  }
  return nlri;
} catch (const Truncated&) {
  throw Malformed("it is cut short");
}

}  // namespace fluxo::connect::bgp

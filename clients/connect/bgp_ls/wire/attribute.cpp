#include "clients/connect/bgp_ls/wire/attribute.h"

#include <algorithm>

namespace fluxo::connect::bgp {
namespace {

// From RFC 9552, and from 8814 (depths), 9085 (SIDs), 8571 (delays), 9104 and 9294.
enum AttributeType : std::uint16_t {
  kInterfaceIds = 258,
  kNodeDepth = 266,
  kLinkDepth = 267,
  kNodeFlags = 1024,
  kNodeName = 1026,
  kIpv4RouterId = 1028,
  kIpv6RouterId = 1029,
  kRemoteIpv4RouterId = 1030,
  kRemoteIpv6RouterId = 1031,
  kSrCapabilities = 1034,
  kAdminGroups = 1088,
  kBandwidth = 1089,
  kTeMetric = 1092,
  kIgpMetric = 1095,
  kRiskGroups = 1096,
  kAdjacencySid = 1099,
  kLanAdjacencySid = 1100,
  kDelay = 1114,
  kDelayRange = 1115,
  kApplicationValues = 1122,
  kPrefixSid = 1158,
  kPrefixFlags = 1170,
  kExtendedAdminGroups = 1173,
};

constexpr std::size_t kLabelSize = 3;
constexpr std::uint32_t kLabelMask = 0xFFFFF;
constexpr std::uint32_t kDelayMask = 0xFFFFFF;
constexpr std::uint8_t kTopBit = 0x80;
constexpr std::size_t kLongestName = 255;
// Each bit can become a tag, and no IGP has room for more.
constexpr std::size_t kMostGroupWords = 64;

std::vector<std::uint32_t> words_of(const Tlv& tlv) {
  std::vector<std::uint32_t> words;
  for (ByteReader items = tlv.items(4); !items.done();) {
    words.push_back(items.u32());
  }
  return words;
}

void add_address(std::string address, std::vector<std::string>& addresses) {
  if (!address.empty()) {
    addresses.push_back(std::move(address));
  }
}

void read_depth(const Tlv& tlv, Attribute& attribute) {
  constexpr std::uint8_t kBaseMplsImposition = 1;
  for (ByteReader items = tlv.items(2); !items.done();) {
    const std::uint8_t kind = items.u8();
    if (const std::uint8_t depth = items.u8(); kind == kBaseMplsImposition) {
      attribute.depth = depth;
    }
  }
}

std::vector<LabelRange> read_label_ranges(const Tlv& tlv) {
  ByteReader fields(tlv.value);
  fields.take(2);
  std::vector<LabelRange> ranges;
  while (!fields.done()) {
    const auto size = static_cast<std::uint32_t>(fields.number(3));
    const Tlv first{.type = fields.u16(), .value = fields.take(fields.u16())};
    ranges.push_back({first.number({kLabelSize, 4}) & kLabelMask, size});
  }
  return ranges;
}

Sid read_sid(const Tlv& tlv) {
  const bool on_lan = tlv.type == kLanAdjacencySid;
  ByteReader fields = on_lan ? tlv.sized({11, 12, 13, 14}) : tlv.sized({7, 8});
  Sid sid{.flags = fields.u8()};
  const std::uint8_t algorithm_or_weight = fields.u8();
  sid.algorithm = tlv.type == kPrefixSid ? algorithm_or_weight : 0;
  fields.take(2);
  if (on_lan) {
    // An OSPF router id, or a system id.
    sid.neighbour = fields.number(fields.left() <= 8 ? 4 : 6);
  }
  sid.is_label = fields.left() == kLabelSize;
  sid.value = static_cast<std::uint32_t>(fields.number(fields.left()));
  sid.value &= sid.is_label ? kLabelMask : UINT32_MAX;
  return sid;
}

std::uint32_t read_delay(ByteReader fields, Attribute& attribute) {
  const std::uint32_t word = fields.u32();
  attribute.anomalous_delay = attribute.anomalous_delay || (word >> 24U & kTopBit) != 0;
  return word & kDelayMask;
}

// The values that a link can also have for one application alone.
void read_te_value(const Tlv& tlv, Attribute& attribute) {
  switch (tlv.type) {
    case kAdminGroups:
      attribute.admin_groups = tlv.number({4});
      break;
    case kExtendedAdminGroups:
      attribute.extended_admin_groups = words_of(tlv);
      if (attribute.extended_admin_groups.size() > kMostGroupWords) {
        tlv.refuse_size();
      }
      break;
    case kTeMetric:
      // Early routers send the three bytes that IS-IS has.
      attribute.te_metric = tlv.number({3, 4});
      break;
    case kRiskGroups:
      for (const std::uint32_t group : words_of(tlv)) {
        attribute.risk_groups.push_back(group);
      }
      break;
    case kDelay:
      attribute.delay = read_delay(tlv.sized({4}), attribute);
      break;
    case kDelayRange:
      attribute.least_delay = read_delay(tlv.sized({8}), attribute);
      break;
    default:
      break;
  }
}

void read_value(const Tlv& tlv, Attribute& attribute) {
  constexpr std::uint32_t kNarrowMetricMask = 0x3F;
  switch (tlv.type) {
    case kInterfaceIds:
      attribute.link_ids = read_link_ids(tlv);
      break;
    case kNodeDepth:
    case kLinkDepth:
      read_depth(tlv, attribute);
      break;
    case kNodeFlags:
      attribute.overloaded = (ByteReader(tlv.value).u8() & kTopBit) != 0;
      break;
    case kNodeName:
      attribute.name = ByteReader(tlv.value).text(std::min(tlv.value.size(), kLongestName));
      break;
    case kIpv4RouterId:
    case kIpv6RouterId:
      add_address(tlv.address(tlv.type == kIpv4RouterId ? kIpv4Size : kIpv6Size),
                  attribute.router_ids);
      break;
    case kRemoteIpv4RouterId:
    case kRemoteIpv6RouterId:
      add_address(tlv.address(tlv.type == kRemoteIpv4RouterId ? kIpv4Size : kIpv6Size),
                  attribute.remote_router_ids);
      break;
    case kSrCapabilities:
      attribute.label_ranges = read_label_ranges(tlv);
      break;
    case kBandwidth:
      attribute.bytes_per_second = tlv.sized({4}).f32();
      break;
    case kIgpMetric:
      attribute.igp_metric =
          tlv.number({1, 2, 3, 4}) & (tlv.value.size() == 1 ? kNarrowMetricMask : UINT32_MAX);
      break;
    case kAdjacencySid:
    case kLanAdjacencySid:
      attribute.adjacency_sids.push_back(read_sid(tlv));
      break;
    case kPrefixSid:
      attribute.prefix_sids.push_back(read_sid(tlv));
      break;
    case kPrefixFlags:
      attribute.prefix_flags = tlv.value.empty() ? 0 : tlv.value.front();
      break;
    default:
      read_te_value(tlv, attribute);
  }
}

bool has_admin_groups(const Tlv& tlv) {
  return tlv.type == kAdminGroups || tlv.type == kExtendedAdminGroups;
}

enum class Audience : std::uint8_t { kEveryApplication, kSrPolicies };

// Takes the values if they are for this audience.
void read_application_values(const Tlv& tlv, Audience audience, Attribute& attribute) {
  constexpr std::uint8_t kSrPolicyBit = 0x40;
  ByteReader fields(tlv.value);
  const std::size_t standard_size = fields.u8();
  const std::size_t user_size = fields.u8();
  fields.take(2);
  const ByteView masks = fields.take(standard_size + user_size);
  const std::vector<Tlv> values = read_tlvs(fields);
  if (audience == Audience::kEveryApplication
          ? masks.empty()
          : standard_size > 0 && (masks.front() & kSrPolicyBit) != 0) {
    if (std::ranges::any_of(values, has_admin_groups)) {
      attribute.admin_groups.reset();
      attribute.extended_admin_groups.clear();
    }
    for (const Tlv& value : values) {
      read_te_value(value, attribute);
    }
  }
}

}  // namespace

Attribute read_attribute(ByteView bytes) try {
  const std::vector<Tlv> tlvs = read_tlvs(ByteReader(bytes));
  Attribute attribute;
  for (const Tlv& tlv : tlvs) {
    read_value(tlv, attribute);
  }
  // The more specific values come later, and so prevail.
  for (const Audience audience : {Audience::kEveryApplication, Audience::kSrPolicies}) {
    for (const Tlv& tlv : tlvs) {
      if (tlv.type == kApplicationValues) {
        read_application_values(tlv, audience, attribute);
      }
    }
  }
  return attribute;
} catch (const Truncated& error) {
  throw Malformed(error.what());
}

}  // namespace fluxo::connect::bgp

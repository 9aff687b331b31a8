#include "clients/connect/pcep/protocol/attributes.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include <fmt/core.h>

namespace fluxo::connect::pcep {
namespace {

constexpr unsigned kMetricIsBound = 0x1;
constexpr unsigned kHopCount = 3;
constexpr unsigned kSidDepth = 11;
constexpr unsigned kDelayMicroseconds = 12;
// A larger bound on hops or labels holds nothing back.
constexpr double kLargestCount = 1e6;

double quantity_in(ByteReader& body, const char* name) {
  const double value = body.f32();
  if (!std::isfinite(value) || value < 0) {
    throw Malformed(fmt::format("a {} of {}", name, value));
  }
  return value;
}

void read_metric(const Object& object, Attributes& attributes) {
  ByteReader body = object.body();
  body.u16();
  const bool bound = (body.u8() & kMetricIsBound) != 0;
  const unsigned type = body.u8();
  // Any other metric is one to minimise, and the daemon's objective decides that.
  if (!bound) {
    return;
  }
  const double limit = quantity_in(body, "metric");
  const auto count = static_cast<std::uint32_t>(std::min(limit, kLargestCount));
  if (type == kHopCount && count > 0) {
    attributes.max_hops = count;
  } else if (type == kSidDepth && count > 0) {
    attributes.max_labels = count;
  } else if (type == kDelayMicroseconds && limit > 0) {
    attributes.max_delay_ms = limit / 1e3;
  } else if (object.required) {
    attributes.unsupported = fmt::format("a bound of {:g} on the metric of type {}", limit, type);
  }
}

void read_groups(const Object& object, Attributes& attributes) {
  ByteReader body = object.body();
  attributes.avoided_groups = body.u32();
  const std::uint32_t any = body.u32();
  attributes.required_groups = body.u32();
  if (std::has_single_bit(any)) {
    attributes.required_groups |= any;
  } else if (any != 0 && (any & attributes.required_groups) == 0) {
    attributes.unsupported = "any of several administrative groups";
  }
}

unsigned association_type(const Object& object) {
  ByteReader body = object.body();
  body.u32();
  return body.u16();
}

void read_attribute(const Object& object, Attributes& attributes) {
  switch (object.kind) {
    case ObjectClass::kBandwidth:
      // The other types tell what the path has now.
      if (ByteReader body = object.body(); object.type == 1) {
        attributes.bytes_per_second = quantity_in(body, "bandwidth");
      }
      break;
    case ObjectClass::kMetric:
      read_metric(object, attributes);
      break;
    case ObjectClass::kLspAttributes:
      read_groups(object, attributes);
      break;
    case ObjectClass::kAssociation:
      if (const unsigned type = association_type(object); type != kSrPolicyAssociation) {
        attributes.unsupported = fmt::format("an association of type {}", type);
      }
      break;
    case ObjectClass::kRequest:
    case ObjectClass::kEndPoints:
    case ObjectClass::kSrp:
    case ObjectClass::kLsp:
    case ObjectClass::kExplicitRoute:
    case ObjectClass::kRecordedRoute:
    case ObjectClass::kVendor:
      break;
    default:
      if (object.required) {
        attributes.unsupported =
            fmt::format("an object of class {}", static_cast<unsigned>(object.kind));
      }
  }
}

}  // namespace

Attributes attributes_in(Objects objects) {
  Attributes attributes;
  for (const Object& object : objects) {
    read_attribute(object, attributes);
  }
  return attributes;
}

std::optional<std::uint32_t> color_in(Objects objects) {
  std::optional<std::uint32_t> color;
  const auto look_for = [&](unsigned wanted, ByteReader tlvs) {
    for_each_tlv(tlvs, [&](unsigned type, ByteReader value) {
      if (type == wanted) {
        color = value.u32();
      }
    });
  };
  for (const Object& object : objects) {
    ByteReader body = object.body();
    if (object.kind == ObjectClass::kAssociation &&
        association_type(object) == kSrPolicyAssociation) {
      body.take(object.type == 1 ? 12 : 24);
      look_for(tlv::kExtendedAssociationId, body);
    } else if (object.kind == ObjectClass::kVendor && body.u32() == kCisco) {
      try {
        look_for(tlv::kCiscoColor, body);
      } catch (const Truncated&) {
        // What a vendor puts there need not be TLVs.
        continue;
      }
    }
  }
  return color;
}

}  // namespace fluxo::connect::pcep

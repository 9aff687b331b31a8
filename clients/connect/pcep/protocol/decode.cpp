#include "clients/connect/pcep/protocol/decode.h"

#include <algorithm>

#include <fmt/core.h>

#include "clients/connect/pcep/protocol/attributes.h"

namespace fluxo::connect::pcep {
namespace {

// These bound what one path can make the connector keep.
constexpr std::size_t kLongestPathName = 255;
constexpr std::size_t kMostHops = 255;
constexpr std::size_t kMostRepeatedBytes = 1024;

constexpr unsigned kNoDepthLimit = 0x1;
constexpr unsigned kStatusUp = 1;
constexpr unsigned kStatusActive = 2;

const Object& needed(Objects objects, ObjectClass kind, const char* name) {
  const Object* object = first_of(objects, kind);
  if (object == nullptr) {
    throw Malformed(fmt::format("the {} object is missing", name));
  }
  return *object;
}

void read_sr_capability(ByteReader value, Open& open) {
  value.u16();
  const bool unlimited = (value.u8() & kNoDepthLimit) != 0;
  open.max_labels = unlimited ? 0 : value.u8();
  open.segment_routing = true;
}

void read_capability(unsigned type, ByteReader value, Open& open) {
  if (type == tlv::kStatefulCapability) {
    const std::uint32_t flags = value.u32();
    open.stateful = true;
    open.updates = (flags & kCanUpdate) != 0;
    open.initiates = (flags & kCanInitiate) != 0;
  } else if (type == tlv::kSrCapability) {
    // Here in the drafts of RFC 8664, which some routers still follow.
    read_sr_capability(value, open);
  } else if (type == tlv::kSetupTypeCapability) {
    const std::size_t count = value.u32() & 0xFFU;
    const ByteView types = value.take(count);
    open.segment_routing = open.segment_routing || std::ranges::count(types, kSegmentRouting) > 0;
    value.take(std::min(value.left(), (4 - count % 4) % 4));
    for_each_tlv(value, [&](unsigned inner, ByteReader capability) {
      if (inner == tlv::kSrCapability) {
        read_sr_capability(capability, open);
      }
    });
  } else if (type == tlv::kAssociationTypes) {
    while (!value.done()) {
      open.policy_association = value.u16() == kSrPolicyAssociation || open.policy_association;
    }
  }
}

Open open_in(const Object& object) {
  ByteReader body = object.body();
  if (const unsigned version = body.u8() >> 5U; version != 1) {
    throw Malformed(fmt::format("it asks for version {} of PCEP", version));
  }
  Open open;
  open.timers.keepalive = body.u8();
  open.timers.dead = body.u8();
  body.u8();
  for_each_tlv(body, [&](unsigned type, ByteReader value) { read_capability(type, value, open); });
  return open;
}

// SRP and RP objects have the same shape.
struct Reference {
  std::uint32_t id = 0;
  bool segment_routed = false;
};

Reference reference_in(const Object& object) {
  ByteReader body = object.body();
  body.u32();
  Reference reference{body.u32()};
  for_each_tlv(body, [&](unsigned type, ByteReader value) {
    if (type == tlv::kSetupType) {
      reference.segment_routed = (value.u32() & 0xFFU) == kSegmentRouting;
    }
  });
  return reference;
}

Report lsp_in(const Object& object) {
  ByteReader body = object.body();
  const std::uint32_t word = body.u32();
  const unsigned status = (word >> 4U) & 0x7U;
  Report report{.lsp = word >> kLspIdShift,
                .delegated = (word & kLspDelegated) != 0,
                .removed = (word & kLspRemoved) != 0,
                .up = status == kStatusUp || status == kStatusActive};
  for_each_tlv(body, [&](unsigned type, ByteReader value) {
    if (type == tlv::kName) {
      if (value.left() > kLongestPathName) {
        throw Malformed(fmt::format("a path's name has {} bytes, and the limit is {}", value.left(),
                                    kLongestPathName));
      }
      report.name = value.text(value.left());
      // Some routers count the padding.
      report.name.erase(report.name.find_last_not_of('\0') + 1);
    } else if (type == tlv::kIpv4Identifiers) {
      value.take(12);
      report.target = RouterId(value.u32());
    }
  });
  return report;
}

void read_route(const Object& object, Report& report) {
  for (ByteReader hops = object.body(); !hops.done();) {
    const unsigned type = hops.u8() & 0x7FU;
    const std::size_t size = hops.u8();
    if (size < 4) {
      throw Malformed(fmt::format("a hop claims {} bytes", size));
    }
    if (report.labels.size() == kMostHops) {
      throw Malformed(fmt::format("a route has more than {} hops", kMostHops));
    }
    ByteReader hop = hops.part(size - 2);
    const bool label =
        type == kSegmentHop && (hop.u16() & (kHopIsLabel | kHopLacksSid)) == kHopIsLabel;
    report.labels.push_back(label ? hop.u32() >> kLabelShift : 0);
    report.segment_routed = report.segment_routed || type == kSegmentHop;
  }
}

void keep_for_updates(Objects objects, Report& report) {
  for (const Object& object : objects) {
    // What comes before a recorded route tells how the path is, and not what is asked of it.
    if (object.kind == ObjectClass::kRecordedRoute) {
      report.constraints.clear();
    }
    const bool constraint = object.kind == ObjectClass::kLspAttributes ||
                            object.kind == ObjectClass::kMetric ||
                            (object.kind == ObjectClass::kBandwidth && object.type == 1);
    if (constraint || object.kind == ObjectClass::kAssociation) {
      Bytes& kept = constraint ? report.constraints : report.associations;
      kept.insert(kept.end(), object.bytes.begin(), object.bytes.end());
    }
  }
  if (report.constraints.size() + report.associations.size() > kMostRepeatedBytes) {
    throw Malformed(fmt::format("a path has over {} bytes of attributes", kMostRepeatedBytes));
  }
}

Statement report_in(Objects objects) {
  const Object* lsp = first_of(objects, ObjectClass::kLsp);
  if (lsp == nullptr) {
    return Objection{kLspObjectMissing};
  }
  Report report = lsp_in(*lsp);
  if (const Object* srp = first_of(objects, ObjectClass::kSrp)) {
    const Reference reference = reference_in(*srp);
    report.srp = reference.id;
    report.segment_routed = reference.segment_routed;
  }
  if (const Object* route = first_of(objects, ObjectClass::kExplicitRoute)) {
    read_route(*route, report);
  } else if (report.lsp != 0 && !report.removed) {
    return Objection{kRouteMissing};
  }
  report.color = color_in(objects);
  report.attributes = attributes_in(objects);
  keep_for_updates(objects, report);
  return report;
}

// `shared` are the objects before the first request, which tie several together.
Statement request_in(Objects objects, Objects shared) {
  const Reference reference = reference_in(objects.front());
  const Object* ends = first_of(objects, ObjectClass::kEndPoints);
  if (ends == nullptr || ends->type != 1) {
    return Objection{ends == nullptr ? kEndPointsMissing : kUnsupportedObjectType, reference.id};
  }
  if (!reference.segment_routed) {
    return Objection{kUnsupportedSetupType, reference.id};
  }
  if (std::ranges::any_of(shared, &Object::required)) {
    return Objection{kUnsupportedObject, reference.id};
  }
  ByteReader addresses = ends->body();
  addresses.u32();
  const Object* lsp = first_of(objects, ObjectClass::kLsp);
  return Request{.id = reference.id,
                 .target = RouterId(addresses.u32()),
                 .name = lsp != nullptr ? lsp_in(*lsp).name : "",
                 .attributes = attributes_in(objects)};
}

// Cuts the list before each object for which begins(the one before, that one) holds.
template <class Begins>
std::vector<Objects> runs_of(Objects objects, Begins begins) {
  std::vector<Objects> runs;
  std::size_t start = 0;
  for (std::size_t i = 1; i <= objects.size(); ++i) {
    if (i == objects.size() || begins(objects[i - 1].kind, objects[i].kind)) {
      runs.push_back(objects.subspan(start, i - start));
      start = i;
    }
  }
  return runs;
}

std::vector<Statement> reports_in(Objects objects) {
  const auto begins = [](ObjectClass before, ObjectClass kind) {
    return kind == ObjectClass::kSrp || (kind == ObjectClass::kLsp && before != ObjectClass::kSrp);
  };
  std::vector<Statement> reports;
  for (const Objects run : runs_of(objects, begins)) {
    reports.push_back(report_in(run));
  }
  return reports.empty() ? std::vector<Statement>{Objection{kLspObjectMissing}} : reports;
}

std::vector<Statement> requests_in(Objects objects) {
  const auto begins = [](ObjectClass, ObjectClass kind) { return kind == ObjectClass::kRequest; };
  std::vector<Statement> requests;
  Objects shared;
  for (const Objects run : runs_of(objects, begins)) {
    if (run.front().kind == ObjectClass::kRequest) {
      requests.push_back(request_in(run, shared));
    } else {
      shared = run;
    }
  }
  return requests.empty() ? std::vector<Statement>{Objection{kRequestObjectMissing}} : requests;
}

std::vector<Statement> cancellations_in(Objects objects) {
  constexpr unsigned kRouterCancels = 0x0101;
  std::vector<Statement> cancellations;
  if ((needed(objects, ObjectClass::kNotification, "NOTIFICATION").body().u32() & 0xFFFFU) ==
      kRouterCancels) {
    for (const Object& object : objects) {
      if (object.kind == ObjectClass::kRequest) {
        cancellations.emplace_back(Cancellation{reference_in(object).id});
      }
    }
  }
  return cancellations;
}

// FRR puts the SRP object after the error, where the RFC has it before.
Error error_in(Objects objects) {
  ByteReader body = needed(objects, ObjectClass::kError, "PCEP-ERROR").body();
  body.u16();
  Error error;
  error.code.type = body.u8();
  error.code.value = body.u8();
  for (const Object& object : objects) {
    if (object.kind == ObjectClass::kSrp) {
      error.srps.push_back(reference_in(object).id);
    } else if (object.kind == ObjectClass::kOpen) {
      error.proposal = open_in(object).timers;
    }
  }
  return error;
}

std::vector<Statement> statements_in(MessageType type, ByteView body) {
  switch (type) {
    case MessageType::kOpen:
      return {open_in(needed(objects_in(body), ObjectClass::kOpen, "OPEN"))};
    case MessageType::kKeepalive:
      if (!body.empty()) {
        throw Malformed(fmt::format("a keepalive has a body of {} bytes", body.size()));
      }
      return {Keepalive{}};
    case MessageType::kRequest:
      return requests_in(objects_in(body));
    case MessageType::kNotification:
      return cancellations_in(objects_in(body));
    case MessageType::kError:
      return {error_in(objects_in(body))};
    case MessageType::kClose:
      return {Close{static_cast<std::uint8_t>(
          needed(objects_in(body), ObjectClass::kClose, "CLOSE").body().u32())}};
    case MessageType::kReport:
      return reports_in(objects_in(body));
    default:
      return {Objection{kUnknownMessage}};
  }
}

}  // namespace

std::optional<std::size_t> message_size(ByteView bytes) {
  if (bytes.size() < kHeaderSize) {
    return std::nullopt;
  }
  ByteReader header(bytes);
  if (const unsigned version = header.u8() >> 5U; version != 1) {
    throw Malformed(fmt::format("a header has version {}, so this is not PCEP", version));
  }
  header.u8();
  const std::size_t size = header.u16();
  if (size < kHeaderSize || size % 4 != 0) {
    throw Malformed(fmt::format("a message claims {} bytes", size));
  }
  return size;
}

std::vector<Statement> decode(ByteView message) {
  try {
    return statements_in(static_cast<MessageType>(message[1]), message.subspan(kHeaderSize));
  } catch (const Truncated& error) {
    throw Malformed(error.what());
  }
}

}  // namespace fluxo::connect::pcep

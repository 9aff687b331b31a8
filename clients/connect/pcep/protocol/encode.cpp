#include "clients/connect/pcep/protocol/encode.h"

namespace fluxo::connect::pcep {
namespace {

constexpr unsigned kSrpRemoves = 0x1;
// The PCE also answers requests for the paths of policies.
constexpr unsigned kAnswersRequests = 0x10;
constexpr unsigned kMadeByPcep = 10;

// Each begun part ends where the next of its kind begins, or with the message.
class MessageWriter {
 public:
  explicit MessageWriter(MessageType type) {
    out_.u8(kVersionBits).u8(static_cast<unsigned>(type)).u16(0);
  }

  // Returns where its fields go.
  ByteWriter& object(ObjectClass kind, unsigned flags = kObjectRequired) {
    end_object();
    object_ = out_.size();
    return out_.u8(static_cast<unsigned>(kind)).u8(kFirstObjectType | flags).u16(0);
  }

  void tlv(unsigned type, ByteWriter& value) {
    const std::size_t size = value.size();
    out_.u16(type).u16(static_cast<unsigned>(size)).append(std::move(value).finish());
    out_.append(Bytes((4 - size % 4) % 4));
  }

  void whole_objects(const Bytes& objects) {
    end_object();
    out_.append(objects);
  }

  Bytes finish() {
    end_object();
    out_.set_u16(2, out_.size());
    return std::move(out_).finish();
  }

 private:
  void end_object() {
    if (object_ != 0) {
      out_.set_u16(object_ + 2, out_.size() - object_);
    }
    object_ = 0;
  }

  ByteWriter out_;
  std::size_t object_ = 0;
};

// For an SRP or an RP object.
void add_reference(MessageWriter& message, ObjectClass kind, std::uint32_t id, unsigned flags = 0) {
  message.object(kind).u32(flags).u32(id);
  message.tlv(tlv::kSetupType, ByteWriter().u32(kSegmentRouting));
}

void add_lsp(MessageWriter& message, std::uint32_t id) {
  message.object(ObjectClass::kLsp).u32(id << kLspIdShift | kLspDelegated | kLspEnabled);
}

// FRR aborts on a hop that has an address and no SID, and ignores one whose SID its database
// disputes. So a hop is a label alone.
void add_route(MessageWriter& message, const Labels& labels) {
  ByteWriter& hops = message.object(ObjectClass::kExplicitRoute);
  for (const std::uint32_t label : labels) {
    hops.u8(kSegmentHop).u8(8).u16(kHopLacksAddress | kHopIsLabel).u32(label << kLabelShift);
  }
}

void add_color(MessageWriter& message, const Creation& creation) {
  if (creation.color_form == ColorForm::kCisco) {
    message.object(ObjectClass::kVendor, 0).u32(kCisco);
    message.tlv(tlv::kCiscoColor, ByteWriter().u32(creation.color));
    return;
  }
  // The association's own id is always 1, and its source is the head end.
  message.object(ObjectClass::kAssociation)
      .u32(0)
      .u16(kSrPolicyAssociation)
      .u16(1)
      .u32(creation.source.to_uint());
  message.tlv(tlv::kExtendedAssociationId,
              ByteWriter().u32(creation.color).u32(creation.target.to_uint()));
  // Three reserved bytes, no AS number, and the upper 12 bytes of the originator's address.
  constexpr std::size_t kZeros = 3 + 4 + 12;
  message.tlv(
      tlv::kCandidatePathId,
      ByteWriter().u8(kMadeByPcep).append(Bytes(kZeros)).u32(creation.originator.to_uint()).u32(1));
}

}  // namespace

Bytes open_message(Timers timers, std::uint8_t session) {
  MessageWriter message(MessageType::kOpen);
  message.object(ObjectClass::kOpen, 0)
      .u8(kVersionBits)
      .u8(timers.keepalive)
      .u8(timers.dead)
      .u8(session);
  message.tlv(tlv::kStatefulCapability, ByteWriter().u32(kCanUpdate | kCanInitiate));
  // One setup type, padded, and its capability. A PCE sets the flag for no limit, and no depth.
  message.tlv(
      tlv::kSetupTypeCapability,
      ByteWriter().u32(1).u32(kSegmentRouting << 24U).u16(tlv::kSrCapability).u16(4).u32(0x100));
  // These come last, since FRR reads no further than the first TLV that it does not know.
  message.tlv(tlv::kAssociationTypes, ByteWriter().u16(kSrPolicyAssociation));
  message.tlv(tlv::kSrPolicyCapability, ByteWriter().u32(kAnswersRequests));
  return message.finish();
}

Bytes keepalive_message() {
  return MessageWriter(MessageType::kKeepalive).finish();
}

Bytes close_message(CloseReason reason) {
  MessageWriter message(MessageType::kClose);
  message.object(ObjectClass::kClose, 0).u32(static_cast<unsigned>(reason));
  return message.finish();
}

Bytes error_message(const Objection& objection) {
  MessageWriter message(MessageType::kError);
  if (objection.request) {
    message.object(ObjectClass::kRequest, 0).u32(0).u32(*objection.request);
  }
  message.object(ObjectClass::kError, 0).u16(0).u8(objection.code.type).u8(objection.code.value);
  return message.finish();
}

Bytes overflow_message() {
  constexpr unsigned kEnteringResourceLimit = 0x0401;
  MessageWriter message(MessageType::kNotification);
  message.object(ObjectClass::kNotification, 0).u32(kEnteringResourceLimit);
  return message.finish();
}

Bytes reply_message(std::uint32_t request, const Labels& labels) {
  MessageWriter message(MessageType::kReply);
  add_reference(message, ObjectClass::kRequest, request);
  if (labels.empty()) {
    message.object(ObjectClass::kNoPath, 0).u32(0);
  } else {
    add_route(message, labels);
  }
  return message.finish();
}

Bytes create_message(std::uint32_t srp, const Creation& creation) {
  MessageWriter message(MessageType::kInitiate);
  add_reference(message, ObjectClass::kSrp, srp);
  add_lsp(message, 0);
  message.tlv(tlv::kName, ByteWriter().append(creation.name));
  message.object(ObjectClass::kEndPoints)
      .u32(creation.source.to_uint())
      .u32(creation.target.to_uint());
  add_route(message, creation.labels);
  add_color(message, creation);
  return message.finish();
}

Bytes update_message(std::uint32_t srp, const Report& path, const Labels& labels) {
  MessageWriter message(MessageType::kUpdate);
  add_reference(message, ObjectClass::kSrp, srp);
  add_lsp(message, path.lsp);
  message.whole_objects(path.associations);
  add_route(message, labels);
  message.whole_objects(path.constraints);
  return message.finish();
}

Bytes remove_message(std::uint32_t srp, const Report& path) {
  MessageWriter message(MessageType::kInitiate);
  add_reference(message, ObjectClass::kSrp, srp, kSrpRemoves);
  add_lsp(message, path.lsp);
  return message.finish();
}

Bytes claim_message(std::uint32_t srp, const Report& path) {
  MessageWriter message(MessageType::kInitiate);
  add_reference(message, ObjectClass::kSrp, srp);
  add_lsp(message, path.lsp);
  return message.finish();
}

}  // namespace fluxo::connect::pcep

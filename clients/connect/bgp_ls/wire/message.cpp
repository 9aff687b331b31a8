#include "clients/connect/bgp_ls/wire/message.h"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo::connect::bgp {
namespace {

constexpr std::size_t kMarkerSize = 16;
constexpr std::uint8_t kMarkerByte = 0xFF;
constexpr std::uint8_t kVersion = 4;
// RFC 6793's stand-in for an AS number that needs four bytes.
constexpr std::uint16_t kTransitionAs = 23456;

constexpr std::uint8_t kCapabilitiesParameter = 2;
constexpr std::uint8_t kGracefulRestartCapability = 64;
constexpr std::uint8_t kFourByteAsCapability = 65;
// RFC 4760's capability, whole: its code, its length and the family.
constexpr std::array<std::uint8_t, 6> kLinkStateCapability{1, 4, 0x40, 0x04, 0, 0x47};

bool length_suits(MessageType type, std::size_t length) {
  switch (type) {
    case MessageType::kOpen:
      return length >= kHeaderSize + 10;
    case MessageType::kUpdate:
      return length >= kHeaderSize + 4;
    case MessageType::kNotification:
      return length >= kHeaderSize + 2;
    case MessageType::kKeepalive:
      return length == kHeaderSize;
  }
  return false;
}

Bytes framed(MessageType type, ByteView body) {
  ByteWriter message;
  message.append(Bytes(kMarkerSize, kMarkerByte))
      .u16(static_cast<unsigned>(kHeaderSize + body.size()))
      .u8(static_cast<unsigned>(type))
      .append(body);
  return std::move(message).finish();
}

// Returns whether BGP-LS is among them.
bool read_capabilities(ByteReader capabilities, Open& open) {
  bool link_state = false;
  while (!capabilities.done()) {
    const std::uint8_t code = capabilities.u8();
    ByteReader value = capabilities.part(capabilities.u8());
    if (code == kLinkStateCapability.front()) {
      const std::uint32_t family = value.u16();
      value.take(1);
      link_state = (family << 8U | value.u8()) == kLinkStateFamily || link_state;
    } else if (code == kFourByteAsCapability) {
      open.as = value.u32();
    } else if (code == kGracefulRestartCapability) {
      open.promises_end_of_rib = true;
    }
  }
  return link_state;
}

// Returns whether they offer BGP-LS.
bool read_parameters(ByteReader rest, Open& open) try {
  if (const std::size_t length = rest.u8(); length != rest.left()) {
    throw Truncated();
  }
  bool link_state = false;
  while (!rest.done()) {
    if (const std::uint8_t type = rest.u8(); type != kCapabilitiesParameter) {
      throw ProtocolError(Fault::kUnsupportedParameter,
                          fmt::format("its OPEN has the unknown parameter {}", type));
    }
    link_state = read_capabilities(rest.part(rest.u8()), open) || link_state;
  }
  return link_state;
} catch (const Truncated&) {
  throw ProtocolError(Fault::kMalformedOpen, "the lengths in its OPEN do not add up");
}

std::string_view meaning(Fault fault) {
  switch (fault) {
    case Fault::kBadPeerAs:
      return "it expects another AS; check --as";
    case Fault::kBadIdentifier:
      return "it refuses the router id; check --router-id";
    case Fault::kUnacceptableHoldTime:
      return "it refuses the hold time; check --hold-time";
    case Fault::kUnsupportedCapability:
      return "it needs another capability; check that it has only BGP-LS for this neighbour";
    default:
      constexpr std::array<std::string_view, 7> kCodes{
          "an unknown error",   "a bad header",          "a bad OPEN", "a bad UPDATE",
          "hold timer expired", "an unexpected message", "cease"};
      const std::size_t code = static_cast<std::size_t>(fault) >> 8U;
      return kCodes[code < kCodes.size() ? code : 0];
  }
}

}  // namespace

std::optional<Message> take_message(ByteView& stream) {
  if (stream.size() < kHeaderSize) {
    return std::nullopt;
  }
  ByteReader header(stream);
  if (std::ranges::count(header.take(kMarkerSize), kMarkerByte) != kMarkerSize) {
    throw ProtocolError(Fault::kNotSynchronized, "a message does not start with BGP's marker");
  }
  const std::size_t length = header.u16();
  const auto type = static_cast<MessageType>(header.u8());
  if (type < MessageType::kOpen || type > MessageType::kKeepalive) {
    throw ProtocolError(Fault::kBadType,
                        fmt::format("a message has the unknown type {}", static_cast<int>(type)),
                        stream.subspan(kMarkerSize + 2, 1));
  }
  if (length > kLongestMessage || !length_suits(type, length)) {
    throw ProtocolError(
        Fault::kBadLength,
        fmt::format("a message of type {} cannot have {} bytes", static_cast<int>(type), length),
        stream.subspan(kMarkerSize, 2));
  }
  if (stream.size() < length) {
    return std::nullopt;
  }
  const Message message{type, header.take(length - kHeaderSize)};
  stream = stream.subspan(length);
  return message;
}

Open read_open(ByteView body, const Open& own, std::uint32_t peer_as) {
  ByteReader fields(body);
  if (const std::uint8_t version = fields.u8(); version != kVersion) {
    throw ProtocolError(Fault::kUnsupportedVersion,
                        fmt::format("it speaks version {} of BGP", version), Bytes{0, kVersion});
  }
  Open open{.as = fields.u16(), .hold_time = fields.u16(), .identifier = fields.u32()};
  const bool link_state = read_parameters(fields, open);
  if (open.as != peer_as) {
    throw ProtocolError(Fault::kBadPeerAs,
                        fmt::format("it is in AS {}, not {}; check --peer-as", open.as, peer_as));
  }
  if (open.hold_time > 0 && open.hold_time < kShortestHoldTime) {
    throw ProtocolError(Fault::kUnacceptableHoldTime,
                        fmt::format("its hold time of {} s is too short", open.hold_time));
  }
  if (open.identifier == 0 || (open.identifier == own.identifier && open.as == own.as)) {
    throw ProtocolError(Fault::kBadIdentifier,
                        "its router id is 0, or the same as this connector's --router-id");
  }
  if (!link_state) {
    throw ProtocolError(Fault::kUnsupportedCapability,
                        "it does not offer BGP-LS; turn that family on for this neighbour",
                        kLinkStateCapability);
  }
  return open;
}

std::string read_notification(ByteView body) {
  ByteReader fields(body);
  const std::uint16_t codes = fields.u16();
  const auto fault = static_cast<Fault>(codes);
  std::string text =
      fmt::format("it sent NOTIFICATION {}/{}: {}", codes >> 8U, codes & 0xFFU, meaning(fault));
  // An operator's reason, by RFC 9003.
  if (fault == Fault::kShutdown && fields.left() > 1) {
    const std::size_t length = fields.u8();
    text += ", " + quote(fields.text(std::min(length, fields.left())));
  }
  return text;
}

Bytes open_message(const Open& open) {
  // Many peers send End-of-RIB only to those that have this capability. It names no family, since
  // there are no routes to keep, and its Restart State bit tells the peer not to wait for any.
  constexpr unsigned kRestartState = 0x8000;
  ByteWriter capabilities;
  capabilities.append(kLinkStateCapability);
  capabilities.u8(kGracefulRestartCapability).u8(2).u16(kRestartState);
  capabilities.u8(kFourByteAsCapability).u8(4).u32(open.as);
  const auto size = static_cast<unsigned>(capabilities.size());

  ByteWriter body;
  body.u8(kVersion).u16(open.as > UINT16_MAX ? kTransitionAs : open.as);
  body.u16(open.hold_time).u32(open.identifier);
  body.u8(size + 2).u8(kCapabilitiesParameter).u8(size).append(std::move(capabilities).finish());
  return framed(MessageType::kOpen, std::move(body).finish());
}

Bytes keepalive_message() {
  return framed(MessageType::kKeepalive, {});
}

Bytes notification_message(Fault fault, ByteView data) {
  ByteWriter body;
  body.u16(static_cast<unsigned>(fault)).append(data);
  return framed(MessageType::kNotification, std::move(body).finish());
}

}  // namespace fluxo::connect::bgp

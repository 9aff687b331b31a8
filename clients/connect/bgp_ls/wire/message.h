#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

#include "clients/connect/bytes.h"

// BGP's messages other than UPDATE, as in RFC 4271.
namespace fluxo::connect::bgp {

inline constexpr std::size_t kHeaderSize = 19;
inline constexpr std::size_t kLongestMessage = 4096;
// In seconds.
inline constexpr std::uint16_t kShortestHoldTime = 3;
// The address family 16388 and the subsequent one, 71, as the three bytes that UPDATEs have.
inline constexpr std::uint32_t kLinkStateFamily = 0x400447;

enum class MessageType : std::uint8_t { kOpen = 1, kUpdate, kNotification, kKeepalive };

// A NOTIFICATION's code and subcode.
enum class Fault : std::uint16_t {
  kNotSynchronized = 0x0101,
  kBadLength = 0x0102,
  kBadType = 0x0103,
  kMalformedOpen = 0x0200,
  kUnsupportedVersion = 0x0201,
  kBadPeerAs = 0x0202,
  kBadIdentifier = 0x0203,
  kUnsupportedParameter = 0x0204,
  kUnacceptableHoldTime = 0x0206,
  kUnsupportedCapability = 0x0207,
  kMalformedAttributeList = 0x0301,
  kOptionalAttributeError = 0x0309,
  kHoldTimerExpired = 0x0400,
  kUnexpectedInOpenSent = 0x0501,
  kUnexpectedInOpenConfirm = 0x0502,
  kUnexpectedInEstablished = 0x0503,
  kTooManyRoutes = 0x0601,
  kShutdown = 0x0602,
};

// Ends the session, with a NOTIFICATION.
class ProtocolError : public std::runtime_error {
 public:
  ProtocolError(Fault fault, const std::string& cause, ByteView data = {})
      : std::runtime_error(cause), fault_(fault), data_(data.begin(), data.end()) {}

  Fault fault() const { return fault_; }
  ByteView data() const { return data_; }

 private:
  Fault fault_;
  Bytes data_;
};

// It borrows its body.
struct Message {
  MessageType type;
  ByteView body;
};

// Takes the first message off the stream, if all of it is there. Throws a ProtocolError as soon as
// a bad header is.
std::optional<Message> take_message(ByteView& stream);

struct Open {
  std::uint32_t as = 0;
  // In seconds. With 0, neither side sends keepalives.
  std::uint16_t hold_time = 0;
  std::uint32_t identifier = 0;
  // By RFC 4724's capability, it says that it marks the end of its table.
  bool promises_end_of_rib = false;
};

// Throws a ProtocolError unless it is that of a BGP-LS speaker in `peer_as` that `own` can talk to.
Open read_open(ByteView body, const Open& own, std::uint32_t peer_as);
// In words that are safe to log.
std::string read_notification(ByteView body);

Bytes open_message(const Open& open);
Bytes keepalive_message();
Bytes notification_message(Fault fault, ByteView data = {});

}  // namespace fluxo::connect::bgp

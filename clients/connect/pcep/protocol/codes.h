#pragma once

#include <cstdint>

// The numbers of PCEP: RFC 5440, with 8231 and 8281 for state, 8408 and 8664 for segments, 8233 for
// delay, and 8697 and 9862 for colours.
namespace fluxo::connect::pcep {

// The top three bits of a message's first byte, and of an OPEN object's.
inline constexpr unsigned kVersionBits = 1U << 5U;
inline constexpr std::size_t kHeaderSize = 4;

enum class MessageType : std::uint8_t {
  kOpen = 1,
  kKeepalive = 2,
  kRequest = 3,
  kReply = 4,
  kNotification = 5,
  kError = 6,
  kClose = 7,
  kReport = 10,
  kUpdate = 11,
  kInitiate = 12
};

enum class ObjectClass : std::uint8_t {
  kOpen = 1,
  kRequest = 2,
  kNoPath = 3,
  kEndPoints = 4,
  kBandwidth = 5,
  kMetric = 6,
  kExplicitRoute = 7,
  kRecordedRoute = 8,
  kLspAttributes = 9,
  kNotification = 12,
  kError = 13,
  kClose = 15,
  kLsp = 32,
  kSrp = 33,
  kVendor = 34,
  kAssociation = 40
};

// An object's second byte has its type in the upper half. Every object that is used here has type
// 1, which for one with addresses means IPv4.
inline constexpr unsigned kFirstObjectType = 1U << 4U;
// The object must be taken into account.
inline constexpr unsigned kObjectRequired = 0x2;

namespace tlv {
inline constexpr unsigned kStatefulCapability = 16;
inline constexpr unsigned kName = 17;
inline constexpr unsigned kIpv4Identifiers = 18;
inline constexpr unsigned kSrCapability = 26;
inline constexpr unsigned kSetupType = 28;
inline constexpr unsigned kExtendedAssociationId = 31;
inline constexpr unsigned kSetupTypeCapability = 34;
inline constexpr unsigned kAssociationTypes = 35;
inline constexpr unsigned kCandidatePathId = 57;
inline constexpr unsigned kSrPolicyCapability = 71;
// Inside Cisco's vendor object.
inline constexpr unsigned kCiscoColor = 1;
}  // namespace tlv

inline constexpr unsigned kCanUpdate = 0x1;
inline constexpr unsigned kCanInitiate = 0x4;
inline constexpr unsigned kSegmentRouting = 1;
inline constexpr unsigned kSrPolicyAssociation = 6;
inline constexpr std::uint32_t kCisco = 9;

// The LSP object's first word has the path's id above 12 bits of flags.
inline constexpr unsigned kLspIdShift = 12;
inline constexpr unsigned kLspDelegated = 0x1;
inline constexpr unsigned kLspRemoved = 0x4;
inline constexpr unsigned kLspEnabled = 0x8;

// A hop of an explicit route that is a segment. Its SID has the label above 12 other bits.
inline constexpr unsigned kSegmentHop = 36;
inline constexpr unsigned kHopIsLabel = 0x1;
inline constexpr unsigned kHopLacksSid = 0x4;
inline constexpr unsigned kHopLacksAddress = 0x8;
inline constexpr unsigned kLabelShift = 12;

struct ErrorCode {
  std::uint8_t type = 0;
  std::uint8_t value = 0;

  bool operator==(const ErrorCode&) const = default;
};

inline constexpr ErrorCode kInvalidOpen{1, 1};
inline constexpr ErrorCode kNoOpenInTime{1, 2};
inline constexpr ErrorCode kOtherTimersWanted{1, 4};
inline constexpr ErrorCode kNoKeepaliveInTime{1, 7};
inline constexpr ErrorCode kUnknownMessage{2, 0};
inline constexpr ErrorCode kUnsupportedObject{4, 1};
inline constexpr ErrorCode kUnsupportedObjectType{4, 2};
inline constexpr ErrorCode kRequestObjectMissing{6, 1};
inline constexpr ErrorCode kEndPointsMissing{6, 3};
inline constexpr ErrorCode kLspObjectMissing{6, 8};
inline constexpr ErrorCode kRouteMissing{6, 9};
inline constexpr ErrorCode kSecondSession{9, 0};
inline constexpr ErrorCode kReportWithoutCapability{19, 5};
inline constexpr ErrorCode kUnsupportedSetupType{21, 1};

enum class CloseReason : std::uint8_t {
  kUnexplained = 1,
  kDeadTimer = 2,
  kMalformed = 3,
  kUnknownMessages = 5
};

}  // namespace fluxo::connect::pcep

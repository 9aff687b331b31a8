#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace fluxo::formats {

// What a word says in a heading or a title.
enum class Sense : std::uint8_t {
  kUnknown,
  kFiller,
  // It tells columns of one kind apart, as "busy hour" does, and changes nothing else.
  kQualifier,

  // Which end.
  kFrom,
  kTo,
  kNear,
  kFar,
  kSideA,
  kSideB,
  kEnd,

  // Of what.
  kNode,
  kSite,
  kRegion,
  kAddress,
  kPort,
  kLink,
  kDemand,
  kId,
  kName,

  // What is measured. A bandwidth is a capacity or a volume, and so may a rate be, or a price.
  kCapacity,
  kTraffic,
  kBandwidth,
  kRate,
  kAmount,
  kMetric,
  kCost,
  kWeight,
  kDelay,
  kRoundTrip,

  // How it is measured.
  kMax,
  kMeasured,
  kWanted,
  kInstalled,
  kFree,
  kUsed,
  kTe,
  kIgp,
  kRecurring,

  kStatus,
  kRisk,
  kTag,
  kDirection,
  kUnitWord,
  kLatitude,
  kLongitude,

  // Things that Fluxo has no use for, and that make "traffic" or "cost" mean something else.
  kMoney,
  kShare,
  kLength,
  kCount,
  kDate,
  kOther,

  kNumber,
  kRateUnit,
  kDelayUnit,
  // Such as "GB" or "packets", and a multiple such as "thousands".
  kOtherUnit
};

inline constexpr std::size_t kSenseCount = static_cast<std::size_t>(Sense::kOtherUnit) + 1;

// For a word in lower case and without accents. None if it is not in the vocabulary.
std::optional<Sense> sense_of(std::string_view word);

}  // namespace fluxo::formats

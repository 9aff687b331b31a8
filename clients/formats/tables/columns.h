#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "clients/formats/text/numbers.h"

namespace fluxo::formats {

// What a column of a table, or an attribute of a graph's edge, holds.
enum class ListedColumn : std::uint8_t {
  kSource,
  kTarget,
  kEndA,
  kEndB,
  kId,
  kLink,
  kCapacity,
  kVolume,
  // A capacity or a volume.
  kBandwidth,
  kCost,
  kDelay,
  kRiskGroups,
  kTags,
  kDown,
  kDrained,
  kPriority,
  kMaxDelay,
  kMaxHops,
  kAvoidTags,
  kRequireTags,
  kAvoidNodes,
  kPinnedArcs,
  kProtection,
  kDate,
  kTime,
  kLatitude,
  kLongitude
};

inline constexpr std::size_t kListedColumns =
    static_cast<std::size_t>(ListedColumn::kLongitude) + 1;

struct ListedHeading {
  ListedColumn column = ListedColumn::kSource;
  // Of two headings for one column, the lower is meant.
  std::size_t rank = 0;
  // From a heading such as "Capacity (Gbit/s)".
  std::optional<Unit> unit;
};

// Letter case, spaces and punctuation make no difference. None for a name that Fluxo does not know.
std::optional<ListedHeading> listed_heading(std::string_view name);

Measure measure_of(ListedColumn column);

// The column of rates or delays that an unknown heading, such as "delay (ticks)", starts like.
std::optional<ListedColumn> measure_with_unknown_unit(std::string_view name);

}  // namespace fluxo::formats

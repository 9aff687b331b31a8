#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "clients/formats/text/numbers.h"

namespace fluxo::formats {

// What a column of a table, or an attribute of a graph's edge, holds.
enum class Column : std::uint8_t {
  kSource,
  kTarget,
  kId,
  kLink,
  kCapacity,
  kVolume,
  kCost,
  kIgpMetric,
  kDelay,
  // Of the row's capacity or volume.
  kUnit,
  kRiskGroups,
  kTags,
  kStatus,
  kDown,
  kDrained,
  kTwoWay,
  kPriority,
  kMaxDelay,
  kMaxHops,
  kMaxPaths,
  kAvoidTags,
  kRequireTags,
  kAvoidNodes,
  kPinnedArcs,
  kProtection,
  kColor,
  kDate,
  kTime,
  kNodeSid,
  kLatitude,
  kLongitude
};

inline constexpr std::size_t kColumnCount = static_cast<std::size_t>(Column::kLongitude) + 1;

// As --column spells it, such as "max_delay".
std::string_view name_of(Column column);
std::optional<Column> column_named(std::string_view name);
// All names, between commas.
std::string field_names();

Measure measure_of(Column column);
bool holds_numbers(Column column);

}  // namespace fluxo::formats

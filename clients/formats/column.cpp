#include "clients/formats/column.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

namespace fluxo::formats {
namespace {

constexpr std::array<std::string_view, kColumnCount> kFieldNames{
    "source",     "target",     "id",         "link",         "capacity",    "volume",
    "cost",       "igp_metric", "delay",      "unit",         "risk_groups", "tags",
    "status",     "down",       "drained",    "two_way",      "priority",    "max_delay",
    "max_hops",   "max_paths",  "avoid_tags", "require_tags", "avoid_nodes", "pinned_arcs",
    "protection", "color",      "date",       "time",         "node_sid",    "latitude",
    "longitude"};

}  // namespace

std::string_view name_of(Column column) {
  return kFieldNames.at(static_cast<std::size_t>(column));
}

std::optional<Column> column_named(std::string_view name) {
  std::string spelt = lowercase(name);
  std::ranges::replace(spelt, '-', '_');
  if (spelt == "delay_ms" || spelt == "max_delay_ms") {
    spelt.resize(spelt.rfind('_'));
  }
  const auto* found = std::ranges::find(kFieldNames, spelt);
  return found == kFieldNames.end()
             ? std::nullopt
             : std::optional(static_cast<Column>(found - kFieldNames.begin()));
}

std::string field_names() {
  return fmt::format("{}", fmt::join(kFieldNames, ", "));
}

Measure measure_of(Column column) {
  if (column == Column::kCapacity || column == Column::kVolume) {
    return Measure::kRate;
  }
  return column == Column::kDelay || column == Column::kMaxDelay ? Measure::kDelay
                                                                 : Measure::kPlain;
}

bool holds_numbers(Column column) {
  constexpr std::array kPlainNumbers{Column::kCost,    Column::kIgpMetric, Column::kPriority,
                                     Column::kMaxHops, Column::kMaxPaths,  Column::kColor,
                                     Column::kNodeSid, Column::kLatitude,  Column::kLongitude};
  return measure_of(column) != Measure::kPlain || std::ranges::count(kPlainNumbers, column) > 0;
}

}  // namespace fluxo::formats

#include "clients/formats/attributes.h"

#include <map>

#include "clients/formats/tables/columns.h"
#include "solver/model/limits.h"

namespace fluxo::formats {

void EdgeAttributes::read(const Attributes& attributes, v1::Arc& arc) {
  std::map<ListedColumn, std::size_t> ranks;
  for (const auto& [name, value] : attributes) {
    // The Topology Zoo's LinkSpeed is in the unit of another attribute, and its raw one in bit/s.
    const bool raw = name == "LinkSpeedRaw";
    const std::optional<ListedHeading> heading =
        raw ? listed_heading("capacity (bit/s)") : listed_heading(name);
    if (!heading || name == "LinkSpeed" || trimmed(value).empty()) {
      continue;
    }
    raw_speeds_ = raw_speeds_ || raw;
    const ListedColumn column =
        heading->column == ListedColumn::kBandwidth ? ListedColumn::kCapacity : heading->column;
    if (const auto [best, first] = ranks.try_emplace(column, heading->rank);
        !first &&
        std::exchange(best->second, std::min(best->second, heading->rank)) < heading->rank) {
      continue;
    }
    const auto number = [&, &field = name, &text = value] {
      return checked_quantity(
          field, heading->unit.value_or(Unit())(parse_measure(
                     field, text, heading->unit ? Measure::kPlain : measure_of(column))));
    };
    if (column == ListedColumn::kCapacity) {
      arc.set_capacity(number());
    } else if (column == ListedColumn::kCost) {
      arc.set_cost(number());
    } else if (column == ListedColumn::kDelay) {
      arc.set_delay_ms(number());
    }
  }
}

void EdgeAttributes::finish() const {
  if (raw_speeds_) {
    reading_->note("LinkSpeedRaw is the capacity, converted from bit/s to Mbit/s");
  }
}

}  // namespace fluxo::formats

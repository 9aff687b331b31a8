#include "clients/formats/units.h"

namespace fluxo::formats {

void apply_given_units(const Reading& reading, v1::Network& network) {
  const auto unit_for = [&](Column column, bool present) {
    const std::optional<Unit> unit = present && !reading.findings.converted.contains(column)
                                         ? reading.given_unit(column)
                                         : std::nullopt;
    if (unit) {
      reading.findings.converted.insert(column);
    }
    return unit;
  };
  const std::optional<Unit> capacity = unit_for(Column::kCapacity, !network.arcs().empty());
  const std::optional<Unit> volume = unit_for(Column::kVolume, !network.demands().empty());
  const std::optional<Unit> delay =
      unit_for(Column::kDelay, !network.arcs().empty() || !network.demands().empty());
  for (v1::Arc& arc : *network.mutable_arcs()) {
    if (capacity && arc.has_capacity()) {
      arc.set_capacity((*capacity)(arc.capacity()));
    }
    arc.set_delay_ms(delay.value_or(Unit())(arc.delay_ms()));
  }
  for (v1::Demand& demand : *network.mutable_demands()) {
    if (volume && demand.has_volume()) {
      demand.set_volume((*volume)(demand.volume()));
    }
    if (delay && demand.has_max_delay_ms()) {
      demand.set_max_delay_ms((*delay)(demand.max_delay_ms()));
    }
  }
}

void compare_units(std::span<const Reading* const> capacities,
                   std::span<const Reading* const> volumes) {
  using Rates = std::pair<const Reading*, Column>;
  std::optional<Rates> known;
  std::vector<Rates> unknown;
  for (const auto& [readings, column] :
       {std::pair(capacities, Column::kCapacity), std::pair(volumes, Column::kVolume)}) {
    for (const Reading* reading : readings) {
      if (reading->findings.converted.contains(column)) {
        known = known.value_or(Rates(reading, column));
      } else {
        unknown.emplace_back(reading, column);
      }
    }
  }
  const auto plural = [](Column column) {
    return column == Column::kCapacity ? "capacities" : "volumes";
  };
  for (auto one = unknown.begin(); known && one != unknown.end(); ++one) {
    const auto [reading, column] = *one;
    const bool several = (column == Column::kCapacity ? capacities : volumes).size() > 1;
    reading->warn(fmt::format(
        "its {} have no unit, but the {} in {} have one; they are taken as Mbit/s. Settle it with "
        "--unit {}{}=Mbps, or the unit that they are in",
        plural(column), plural(known->second), known->first->document.name,
        several ? reading->flag_prefix() : "", name_of(column)));
  }
}

}  // namespace fluxo::formats

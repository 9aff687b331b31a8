#include "clients/formats/tables/demand_table.h"

#include <limits>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "clients/formats/json/json_reader.h"
#include "clients/formats/tables/table_layout.h"
#include "solver/model/limits.h"

namespace fluxo::formats {
namespace {

// Sorts demands into matrices by their time.
class SeriesBuilder {
 public:
  v1::Demand& add(std::string_view time, std::string_view id, std::string_view source,
                  std::string_view target, double volume) {
    if (series_.empty() || series_[step_].time != time) {
      const auto [entry, first] = steps_.try_emplace(std::string(time), series_.size());
      if (first) {
        series_.push_back({entry->first});
        names_.emplace_back();
      }
      step_ = entry->second;
    }
    v1::Demand& demand = *series_[step_].traffic.add_demands();
    demand.set_id(
        names_[step_].take(id.empty() ? fmt::format("{}>{}", source, target) : std::string(id)));
    if (!id.empty() && demand.id() != id) {
      throw InputError(fmt::format("demand {} is listed twice", quote(id)));
    }
    demand.set_source(std::string(source));
    demand.set_target(std::string(target));
    demand.set_volume(volume);
    return demand;
  }

  Series finish(const Reading& reading) && {
    if (series_.empty()) {
      throw reading.error("the table has no demands below its header");
    }
    std::size_t repeats = 0;
    for (const UniqueNames& names : names_) {
      repeats += names.repeats();
    }
    if (repeats > 0) {
      reading.note(
          fmt::format("{} rows repeat an earlier pair; they stay demands of their own, called "
                      "SOURCE>TARGET#2 and so on",
                      repeats));
    }
    settle_times(reading, series_);
    return std::move(series_);
  }

 private:
  Series series_;
  std::vector<UniqueNames> names_;
  std::unordered_map<std::string, std::size_t> steps_;
  std::size_t step_ = 0;
};

void read_constraints(const Table::Row& row, ListedColumn delay, v1::Demand& demand) {
  using Priority = std::numeric_limits<std::int32_t>;
  demand.set_priority(static_cast<std::int32_t>(
      row.whole_number(ListedColumn::kPriority, Priority::min(), Priority::max()).value_or(0)));
  if (const std::optional<double> limit = row.quantity(delay)) {
    demand.set_max_delay_ms(*limit);
  }
  if (const std::optional<double> limit =
          row.whole_number(ListedColumn::kMaxHops, 0, Priority::max())) {
    demand.set_max_hops(static_cast<std::uint32_t>(*limit));
  }
  row.add_names(ListedColumn::kAvoidTags, *demand.mutable_avoid_tags());
  row.add_names(ListedColumn::kRequireTags, *demand.mutable_require_tags());
  row.add_names(ListedColumn::kAvoidNodes, *demand.mutable_avoid_nodes());
  row.add_names(ListedColumn::kPinnedArcs, *demand.mutable_pinned_arcs());
  if (const std::string name(row.text(ListedColumn::kProtection)); !name.empty()) {
    demand.set_protection(static_cast<v1::Protection>(
        lowercase(name) == "none"
            ? 0
            : enum_value(*v1::Demand::descriptor()->FindFieldByName("protection"), name)));
  }
}

std::string time_of(const Table& table, const Table::Row& row) {
  std::string time;
  for (const ListedColumn column : {ListedColumn::kDate, ListedColumn::kTime}) {
    if (const std::optional<std::size_t> place = table.place(column)) {
      time.append(time.empty() ? "" : " ").append(row.name(*place));
    }
  }
  return time;
}

// All places but the first, which it declares to be read.
std::vector<std::size_t> use_as_grid(Table& table) {
  std::vector<std::size_t> places(table.width() - 1);
  std::iota(places.begin(), places.end(), 1);
  table.use(std::vector<std::size_t>{0}, places);
  return places;
}

std::optional<double> volume_at(const Table& table, const Table::Row& row, std::size_t place,
                                const std::optional<Unit>& unit) {
  const std::optional<double> volume =
      row.text(place) == "-" ? std::nullopt : row.number(place, Measure::kRate, unit);
  return volume ? std::optional(checked_quantity(table.label(place), *volume)) : std::nullopt;
}

}  // namespace

Series read_demand_rows(Table& table, RowIds ids, const KnownNodes& nodes) {
  const std::pair places = ends_of(table);
  const ListedColumn volume =
      table.has(ListedColumn::kVolume) ? ListedColumn::kVolume : ListedColumn::kBandwidth;
  const ListedColumn delay =
      table.has(ListedColumn::kMaxDelay) ? ListedColumn::kMaxDelay : ListedColumn::kDelay;
  if (!table.has(volume)) {
    throw table.reading().error("its table of demands has no column for their volume");
  }
  if (table.has(delay) && delay == ListedColumn::kDelay) {
    table.reading().note(
        "a demand's delay is taken as its limit, in milliseconds unless it has a unit");
  }
  const bool one_way = table.place(ListedColumn::kSource) == places.first;
  if (!one_way) {
    table.reading().note("each demand goes one way, from the first of its nodes");
  }
  table.use({one_way ? ListedColumn::kSource : ListedColumn::kEndA,
             one_way ? ListedColumn::kTarget : ListedColumn::kEndB,
             ids == RowIds::kUsed ? ListedColumn::kId : ListedColumn::kTime, ListedColumn::kDate,
             ListedColumn::kTime, ListedColumn::kAvoidTags, ListedColumn::kRequireTags,
             ListedColumn::kAvoidNodes, ListedColumn::kPinnedArcs, ListedColumn::kProtection},
            {volume, delay, ListedColumn::kPriority, ListedColumn::kMaxHops});
  const std::pair labels(table.label(places.first), table.label(places.second));
  SeriesBuilder series;
  table.for_each([&](const Table::Row& row) {
    const std::string_view source = nodes(labels.first, row.name(places.first));
    const std::string_view target = nodes(labels.second, row.name(places.second));
    row.name(*table.place(volume));
    read_constraints(
        row, delay,
        series.add(time_of(table, row), ids == RowIds::kUsed ? row.text(ListedColumn::kId) : "",
                   source, target, row.quantity(volume).value()));
  });
  return std::move(series).finish(table.reading());
}

Series read_matrix(Table& table, const KnownNodes& nodes) {
  table.reading().note("it is a matrix, with a row for each source and a column for each target");
  const std::vector<std::size_t> places = use_as_grid(table);
  const std::optional<Unit> unit = unit_named(Measure::kRate, table.heading(0));
  SeriesBuilder series;
  std::vector<std::string_view> targets(table.width());
  std::size_t rows = 0;
  table.for_each([&](const Table::Row& row) {
    const std::string_view source = nodes(table.label(0), row.name(0));
    for (const std::size_t place : places) {
      if (const std::optional<double> volume = volume_at(table, row, place, unit)) {
        std::string_view& target = targets[place];
        target = target.empty()
                     ? nodes.in_heading(fmt::format("column {}", place + 1), table.heading(place))
                     : target;
        if (*volume > 0 || target != source) {
          series.add("", "", source, target, *volume);
        }
      }
    }
    ++rows;
  });
  if (rows != places.size()) {
    table.reading().warn(
        fmt::format("the matrix has {} rows and {} columns; is it cut off?", rows, places.size()));
  }
  return std::move(series).finish(table.reading());
}

Series read_wide_series(Table& table, const KnownNodes& nodes) {
  const std::vector<std::size_t> places = use_as_grid(table);
  SeriesBuilder series;
  std::unordered_set<std::string_view> times;
  table.for_each([&](const Table::Row& row) {
    if (!times.insert(row.name(0)).second) {
      throw InputError(fmt::format("{}: {} is listed twice", table.label(0), quote(row.name(0))));
    }
    bool any = false;
    for (const std::size_t place : places) {
      const auto ends = pair_in(table.heading(place));
      if (!ends) {
        throw InputError(fmt::format("{} is no pair such as A>B", table.label(place)));
      }
      if (const std::optional<double> volume = volume_at(table, row, place, std::nullopt)) {
        series.add(row.name(0), "", nodes.in_heading(table.label(place), ends->first),
                   nodes.in_heading(table.label(place), ends->second), *volume);
        any = true;
      }
    }
    if (!any) {
      throw InputError("the row has no volumes");
    }
  });
  return std::move(series).finish(table.reading());
}

}  // namespace fluxo::formats

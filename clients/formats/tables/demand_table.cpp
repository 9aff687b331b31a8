#include "clients/formats/tables/demand_table.h"

#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "clients/formats/json/json_reader.h"
#include "clients/formats/series_builder.h"
#include "clients/formats/tables/words/phrase.h"
#include "clients/formats/tables/words/ranking.h"
#include "solver/model/policy.h"

namespace fluxo::formats {
namespace {

constexpr std::uint32_t kGreatestColor = std::numeric_limits<std::uint32_t>::max();

void read_constraints(const Table::Row& row, v1::Demand& demand) {
  using Priority = std::numeric_limits<std::int32_t>;
  demand.set_priority(static_cast<std::int32_t>(
      row.whole_number(Column::kPriority, Priority::min(), Priority::max()).value_or(0)));
  if (const std::optional<double> limit = row.quantity(Column::kMaxDelay)) {
    demand.set_max_delay_ms(*limit);
  }
  if (const std::optional<double> limit = row.whole_number(Column::kMaxHops, 0, Priority::max())) {
    demand.set_max_hops(static_cast<std::uint32_t>(*limit));
  }
  if (const std::optional<double> limit = row.whole_number(Column::kMaxPaths, 0, kMostPaths)) {
    demand.set_max_paths(static_cast<std::uint32_t>(*limit));
  }
  if (const std::optional<double> color = row.whole_number(Column::kColor, 0, kGreatestColor)) {
    demand.set_color(static_cast<std::uint32_t>(*color));
  }
  row.add_names(Column::kAvoidTags, *demand.mutable_avoid_tags());
  row.add_names(Column::kRequireTags, *demand.mutable_require_tags());
  row.add_names(Column::kAvoidNodes, *demand.mutable_avoid_nodes());
  row.add_names(Column::kPinnedArcs, *demand.mutable_pinned_arcs());
  const Table& table = row.table();
  if (const std::string name(row.text(Column::kProtection)); !name.empty()) {
    demand.set_protection(static_cast<v1::Protection>(
        enum_value(*v1::Demand::descriptor()->FindFieldByName("protection"), name)));
  } else if (table.has(Column::kProtection) &&
             lowercase(row.cell(table.place(Column::kProtection))) == "none") {
    demand.set_protection(v1::PROTECTION_UNSPECIFIED);
  }
}

std::string time_of(const Table::Row& row) {
  std::string time;
  for (const Column column : {Column::kDate, Column::kTime}) {
    if (row.table().has(column)) {
      time.append(time.empty() ? "" : " ").append(row.name(row.table().place(column)));
    }
  }
  return time;
}

// None if the row's traffic goes one way.
std::optional<double> volume_back(const Table::Row& row, std::optional<double> volume) {
  if (row.table().has_way_back(Column::kVolume)) {
    return row.quantity_back(Column::kVolume);
  }
  return volume && direction_of(row) == Direction::kTwoWay ? volume : std::nullopt;
}

// Where no heading says "volume": the capacity that each demand asks for, or the only numbers of a
// table with no header.
void take_likeliest_volume(Fields& fields) {
  const Table& table = fields.table();
  const bool bare = table.rows().header == table.rows().body;
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < table.width(); ++place) {
    const Surveyed& column = fields.columns()[place];
    const bool end = place == table.place(Column::kSource) || place == table.place(Column::kTarget);
    if (!end && mostly(column, is_number) &&
        (bare || (column.heading.column == Column::kCapacity &&
                  column.heading.trust == Heading::Trust::kFull))) {
      places.push_back(place);
    }
  }
  if (places.size() != 1) {
    throw table.reading().error(
        "no column is a demand's volume; name one with --column volume=HEADING");
  }
  const std::size_t place = places.front();
  const std::string handle = bare ? std::to_string(place + 1) : table.heading(place);
  table.reading().warn(
      fmt::format("its rows are taken as demands, and {} as their volume; settle it with {} or {}",
                  bare ? table.label(place) : quote(handle),
                  column_flag(table.reading(), Column::kVolume, handle),
                  column_flag(table.reading(), Column::kCapacity, handle)));
  fields.take(Column::kVolume, place);
}

// Rows for several years or scenarios would all count at once.
void warn_of_alternatives(const Fields& fields) {
  const Table& table = fields.table();
  const std::vector<std::string_view>& sources =
      fields.columns()[table.place(Column::kSource)].cells;
  const std::vector<std::string_view>& targets =
      fields.columns()[table.place(Column::kTarget)].cells;
  for (const Surveyed& column : fields.columns()) {
    const Phrase phrase(column.text);
    const bool when =
        phrase.has(Sense::kRecurring, Sense::kDate, Sense::kMeasured) ||
        std::ranges::any_of(std::array{"scenario", "case", "quarter", "hour", "version"},
                            [&](const char* word) { return phrase.has_word(word); });
    const bool is_volume = &column == &fields.columns()[table.place(Column::kVolume)];
    if (!when || is_volume || phrase.terms().size() > 2 ||
        phrase.has(Sense::kRateUnit, Sense::kMoney, Sense::kTraffic)) {
      continue;
    }
    std::map<std::pair<std::string_view, std::string_view>, std::string_view> firsts;
    for (std::size_t i = 0; i < sources.size(); ++i) {
      const std::string_view first =
          firsts.try_emplace({sources[i], targets[i]}, column.cells[i]).first->second;
      if (first != column.cells[i]) {
        table.reading().warn(
            fmt::format("a pair has rows whose {} is {} and {}, and all count at once; keep the "
                        "rows of one, or "
                        "play them in turn with `fluxo replay` and {}",
                        quote(column.text), quote(first), quote(column.cells[i]),
                        column_flag(table.reading(), Column::kTime, column.text)));
        return;
      }
    }
  }
}

void take_demand_fields(Fields& fields, RowIds ids) {
  const Table& table = fields.table();
  if (!fields.take(Column::kVolume)) {
    take_likeliest_volume(fields);
  }
  // A measured latency is no limit.
  if (const auto place =
          fields.take(Column::kMaxDelay) ? std::nullopt : fields.choose(Column::kDelay);
      place && fields.columns()[*place].heading.rank) {
    fields.take(Column::kMaxDelay, *place);
    table.reading().note(
        "a demand's delay is taken as its limit, in milliseconds unless it has a unit");
  }
  for (const Column column :
       {Column::kDate, Column::kTime, Column::kPriority, Column::kMaxHops, Column::kMaxPaths,
        Column::kAvoidTags, Column::kRequireTags, Column::kAvoidNodes, Column::kPinnedArcs,
        Column::kProtection, Column::kTwoWay}) {
    fields.take(column);
  }
  fields.take_if_whole(Column::kColor, {"color", "colour"}, 0, kGreatestColor);
  // Many demands may have their customer's name, but an id that repeats is a fault.
  const bool series = table.has(Column::kDate) || table.has(Column::kTime);
  const bool has_ids = std::ranges::any_of(fields.columns(), [](const Surveyed& column) {
    return column.heading.column == Column::kId && lowercase(column.text).ends_with("id");
  });
  if (!series) {
    warn_of_alternatives(fields);
  }
  if (ids == RowIds::kUsed && (series || has_ids || !fields.repeats(Column::kId))) {
    fields.take(Column::kId);
  }
  for (const Surveyed& column : fields.columns()) {
    const auto idle = std::ranges::find_if(
        column.cells, [](std::string_view cell) { return status_in(cell) == Status::kDown; });
    if (column.heading.column == Column::kStatus && idle != column.cells.end()) {
      table.reading().warn(
          fmt::format("a demand cannot be down, so those whose {} is {} count like the others",
                      quote(column.text), quote(*idle)));
    }
  }
  fields.settle();
}

}  // namespace

Series read_demand_rows(Fields& fields, RowIds ids, const KnownNodes& nodes) {
  Table& table = fields.table();
  const Ends ends = fields.take_ends(&nodes);
  take_demand_fields(fields, ids);
  const bool comes_back = table.has(Column::kTwoWay) || table.has_way_back(Column::kVolume);
  if (ends.direction != Direction::kOneWay && !comes_back) {
    table.reading().note("each demand goes one way, from the first of its nodes");
  }
  // A row for both ways adds no way back that has a row of its own.
  std::set<std::pair<std::string_view, std::string_view>> listed;
  for (std::size_t at = table.rows().body; comes_back && at < table.rows().end; ++at) {
    const Table::Row row(table, at);
    listed.emplace(row.cell(ends.first), row.cell(ends.second));
  }
  SeriesBuilder series;
  table.for_each([&](const Table::Row& row) {
    if (sums_up(row, &nodes)) {
      table.count(row.index(), Severity::kNote, "skipped as totals");
      return;
    }
    const std::string_view source = nodes(table.label(ends.first), row.name(ends.first));
    const std::string_view target = nodes(table.label(ends.second), row.name(ends.second));
    // A cell with nothing at all in it may be where the file was cut off.
    row.name(table.place(Column::kVolume));
    const std::optional<double> volume = row.quantity(Column::kVolume);
    if (volume) {
      read_constraints(row,
                       series.add(time_of(row), row.text(Column::kId), source, target, *volume));
    } else {
      table.count(row.index(), Severity::kWarning, "skipped for want of a volume");
    }
    if (const std::optional<double> returning = volume_back(row, volume);
        returning && !listed.contains({row.cell(ends.second), row.cell(ends.first)})) {
      v1::Demand& back = series.add(time_of(row), "", target, source, *returning);
      read_constraints(row, back);
      back.clear_pinned_arcs();
    }
  });
  return std::move(series).finish(table.reading());
}

}  // namespace fluxo::formats

#include "clients/formats/tables/node_table.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "clients/formats/tables/rows.h"
#include "clients/formats/tables/words/phrase.h"
#include "solver/model/limits.h"

namespace fluxo::formats {
namespace {

std::optional<std::size_t> place_of_names(std::span<const Surveyed> columns,
                                          const KnownNodes& linked) {
  std::optional<std::tuple<bool, std::ptrdiff_t, bool, bool, std::size_t, std::size_t>> best;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    const Surveyed& column = columns[place];
    const Heading& heading = column.heading;
    const std::set<std::string_view> names(column.cells.begin(), column.cells.end());
    const auto known =
        std::ranges::count_if(names, [&](std::string_view name) { return linked.contains(name); });
    const bool plain = heading.column == Column::kId;
    const bool naming =
        heading.topic == Topic::kNode || Phrase(column.text).has(Sense::kId, Sense::kName);
    if (plain || (!heading.column && (naming || known > 1))) {
      const bool repeats = names.size() < column.cells.size();
      const std::tuple score(column.named() != Column::kId, -known, !plain, repeats,
                             plain ? *heading.rank : static_cast<std::size_t>(heading.family),
                             place);
      best = std::min(best.value_or(score), score);
    }
  }
  return best ? std::optional(std::get<5>(*best)) : std::nullopt;
}

}  // namespace

void read_node_table(Fields& fields, const KnownNodes& linked, Topology& topology) {
  Table& table = fields.table();
  const std::optional<std::size_t> names = place_of_names(fields.columns(), linked);
  if (!names) {
    throw table.reading().error(
        "no column has the names of its nodes; name one with --column id=HEADING");
  }
  fields.take(Column::kId, *names);
  for (const Column column :
       {Column::kLatitude, Column::kLongitude, Column::kStatus, Column::kDown, Column::kDrained}) {
    fields.take(column);
  }
  fields.take_if_whole(Column::kNodeSid, {"nodesid"}, kLeastLabel, kGreatestLabel);
  fields.settle();
  std::size_t out_of_service = 0;
  table.for_each([&](const Table::Row& row) {
    const std::string_view name = row.cell(*names);
    const std::optional<double> latitude = row.number(Column::kLatitude);
    const std::optional<double> longitude = row.number(Column::kLongitude);
    // Soma is a town as well as a sum.
    const bool foot = row.index() + 1 == table.rows().end && !(latitude && longitude);
    const bool total = lowercase(name) == "total" || lowercase(row.cell(0)) == "total" ||
                       (foot && (name.empty() || name.find(' ') != std::string_view::npos) &&
                        (is_total(name) || is_total(row.cell(0))));
    if (total && !linked.contains(name)) {
      table.count(row.index(), Severity::kNote, "skipped as totals");
      return;
    }
    topology.add_node(std::string(end_of(row, Column::kId)));
    if (latitude && longitude) {
      topology.locate(*latitude, *longitude);
    }
    if (const auto sid = row.whole_number(Column::kNodeSid, kLeastLabel, kGreatestLabel)) {
      topology.set_sid(static_cast<std::uint32_t>(*sid));
    }
    const Status status = status_of(row);
    const bool down = row.flag(Column::kDown) || status == Status::kDown;
    const bool drained = row.flag(Column::kDrained) || status == Status::kDrained;
    topology.set_state(down, drained);
    out_of_service += down || drained ? 1U : 0U;
  });
  if (out_of_service > 0) {
    table.reading().note(fmt::format("{} of its nodes are down or drained", out_of_service));
  }
}

}  // namespace fluxo::formats

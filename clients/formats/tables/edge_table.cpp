#include "clients/formats/tables/edge_table.h"

#include <algorithm>
#include <set>
#include <tuple>

namespace fluxo::formats {
namespace {

struct EdgeRow {
  v1::Arc edge;
  std::optional<Direction> direction;
  std::size_t line = 0;
  Topology::WayBack back;
};

void take_edge_fields(Fields& fields, RowIds ids, bool two_way) {
  const Reading& reading = fields.table().reading();
  // Two-way links that share a name get a number after it. Arcs must differ.
  if (ids == RowIds::kUsed && (two_way || !fields.repeats(Column::kId))) {
    fields.take(Column::kId);
  }
  for (const Column column : {Column::kLink, Column::kCapacity, Column::kIgpMetric, Column::kCost,
                              Column::kDelay, Column::kRiskGroups, Column::kTags, Column::kStatus,
                              Column::kDown, Column::kDrained, Column::kTwoWay}) {
    fields.take(column);
  }
  if (!fields.table().has(Column::kCapacity) && !reading.settings.default_capacity) {
    throw reading.error(
        "no column is a capacity or a volume; name one with --column capacity=HEADING or --column "
        "volume=HEADING, or give all links one with --default-capacity C");
  }
  fields.settle();
}

v1::Arc edge_in(const Table::Row& row, Status status) {
  v1::Arc edge;
  edge.set_source(std::string(end_of(row, Column::kSource)));
  edge.set_target(std::string(end_of(row, Column::kTarget)));
  edge.set_id(std::string(row.text(Column::kId)));
  edge.set_link(std::string(row.text(Column::kLink)));
  if (const std::optional<double> value = row.quantity(Column::kCapacity)) {
    edge.set_capacity(*value);
  }
  if (const std::optional<double> value = row.quantity(Column::kCost)) {
    edge.set_cost(*value);
  }
  if (const std::optional<double> value = row.quantity(Column::kIgpMetric)) {
    edge.set_igp_metric(*value);
  }
  edge.set_delay_ms(row.quantity(Column::kDelay).value_or(0));
  row.add_names(Column::kRiskGroups, *edge.mutable_risk_groups());
  row.add_names(Column::kTags, *edge.mutable_tags());
  edge.set_down(row.flag(Column::kDown) || status == Status::kDown);
  edge.set_drained(row.flag(Column::kDrained) || status == Status::kDrained);
  return edge;
}

std::vector<EdgeRow> edge_rows(Table& table) {
  std::vector<EdgeRow> rows;
  std::array<std::size_t, 3> statuses{};
  std::set<std::tuple<std::string, std::string, std::string>> circuits;
  table.for_each([&](const Table::Row& row) {
    if (sums_up(row, nullptr)) {
      table.count(row.index(), Severity::kNote, "skipped as totals");
      return;
    }
    const Status status = status_of(row);
    if (status == Status::kDown &&
        (row.text(Column::kSource).empty() || row.text(Column::kTarget).empty())) {
      table.count(row.index(), Severity::kWarning,
                  "skipped as links that are down and lack an end");
      return;
    }
    ++statuses.at(static_cast<std::size_t>(status));
    rows.push_back({edge_in(row, status),
                    direction_of(row),
                    table.sheet().line(row.index()),
                    {row.quantity_back(Column::kCapacity), row.quantity_back(Column::kCost),
                     row.quantity_back(Column::kDelay), row.quantity_back(Column::kIgpMetric)}});
    const v1::Arc& edge = rows.back().edge;
    if (table.has(Column::kDelay) && !edge.down() && !row.number(Column::kDelay)) {
      table.count(row.index(), Severity::kWarning, "that have no delay, and get 0 ms");
    }
    if (!edge.link().empty() &&
        !circuits.emplace(edge.link(), edge.source(), edge.target()).second) {
      table.count(row.index(), Severity::kWarning,
                  "that repeat a link with its ends, and add to its capacity");
    }
  });
  if (rows.empty()) {
    throw table.reading().error("the table has no rows below its header");
  }
  const auto [up, drained, down] = statuses;
  if (up == 0) {
    table.reading().warn("by its status no row is in service; --column status=none ignores that");
  } else if (up < rows.size()) {
    table.reading().note(fmt::format("by their status, {} of its {} rows are down and {} drained",
                                     down, rows.size(), drained));
  }
  return rows;
}

// Gives every row its direction.
void direct_rows(const Reading& reading, const Ends& ends, std::vector<EdgeRow>& rows) {
  std::set<std::pair<std::string_view, std::string_view>> listed;
  // How many pairs of nodes the rows list both ways round.
  std::size_t reversed = 0;
  for (const auto& [edge, direction, line, back] : rows) {
    if (edge.source() != edge.target() && listed.emplace(edge.source(), edge.target()).second) {
      reversed += listed.count({edge.target(), edge.source()});
    }
  }
  const std::size_t pairs = listed.size() - reversed;
  const std::optional<Direction> given = reading.settings.direction;
  const Direction usual = given.value_or(
      ends.direction.value_or(2 * reversed > pairs ? Direction::kOneWay : Direction::kTwoWay));
  bool by_column = false;
  for (EdgeRow& row : rows) {
    // Where a link is listed both ways round, "bidirectional" only says so again.
    const bool counts = !given && row.direction &&
                        (row.direction == Direction::kOneWay ||
                         !listed.contains({row.edge.target(), row.edge.source()}));
    by_column = by_column || counts;
    row.direction = counts ? row.direction : usual;
  }
  if (!given && !by_column) {
    reading.note(usual == Direction::kOneWay ? "each row is a one-way arc"
                                             : "each row is a link, with an arc each way");
  }
  if (usual == Direction::kTwoWay && reversed > 0) {
    reading.warn(
        fmt::format("{} links are listed both ways round, and so count twice; if each row is one "
                    "way, add --direction one-way",
                    reversed));
  } else if (!given && !ends.direction && usual == Direction::kOneWay && reversed < pairs) {
    reading.warn(fmt::format("{} links are listed one way round only, and so work one way",
                             pairs - reversed));
  }
}

}  // namespace

void read_edge_table(Fields& fields, RowIds ids, Topology& topology) {
  const Reading& reading = fields.table().reading();
  Ends ends = fields.take_ends(nullptr);
  take_edge_fields(fields, ids,
                   (reading.settings.direction ? reading.settings.direction : ends.direction) ==
                       Direction::kTwoWay);
  std::vector<EdgeRow> rows = edge_rows(fields.table());
  // A row with a number for its way back is a link, unless that way has a row of its own.
  if (ends.direction == Direction::kOneWay &&
      std::ranges::any_of(
          std::array{Column::kCapacity, Column::kCost, Column::kDelay, Column::kIgpMetric},
          [&](Column column) { return fields.table().has_way_back(column); })) {
    ends.direction.reset();
  }
  direct_rows(reading, ends, rows);
  for (auto& [edge, direction, line, back] : rows) {
    try {
      for (const std::string& end : {edge.source(), edge.target()}) {
        if (!topology.has_node(end)) {
          topology.add_node(end);
        }
      }
      topology.add_edge(std::move(edge), *direction, back);
    } catch (const InputError& error) {
      throw reading.document.error(line, error.what());
    }
  }
}

}  // namespace fluxo::formats

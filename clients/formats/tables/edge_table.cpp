#include "clients/formats/tables/edge_table.h"

#include <set>

namespace fluxo::formats {
namespace {

v1::Arc edge_in(const Table::Row& row, ListedColumn capacity) {
  v1::Arc edge;
  edge.set_link(std::string(row.text(ListedColumn::kLink)));
  if (const std::optional<double> value = row.quantity(capacity)) {
    edge.set_capacity(*value);
  }
  if (const std::optional<double> value = row.quantity(ListedColumn::kCost)) {
    edge.set_cost(*value);
  }
  edge.set_delay_ms(row.quantity(ListedColumn::kDelay).value_or(0));
  row.add_names(ListedColumn::kRiskGroups, *edge.mutable_risk_groups());
  row.add_names(ListedColumn::kTags, *edge.mutable_tags());
  edge.set_down(row.flag(ListedColumn::kDown));
  edge.set_drained(row.flag(ListedColumn::kDrained));
  return edge;
}

bool is_one_way(const Table& table) {
  return table.has(ListedColumn::kSource) && table.has(ListedColumn::kTarget);
}

}  // namespace

std::pair<std::size_t, std::size_t> ends_of(const Table& table) {
  const bool one_way = is_one_way(table);
  const auto first = table.place(one_way ? ListedColumn::kSource : ListedColumn::kEndA);
  const auto second = table.place(one_way ? ListedColumn::kTarget : ListedColumn::kEndB);
  if (!first || !second) {
    throw table.reading().error("a table has no columns for source and target");
  }
  return {*first, *second};
}

void read_node_table(Table& table, Topology& topology) {
  if (!table.has(ListedColumn::kId)) {
    throw table.reading().error("its table of nodes has no column for their names");
  }
  table.use({ListedColumn::kId}, {ListedColumn::kLatitude, ListedColumn::kLongitude});
  table.for_each([&](const Table::Row& row) {
    topology.add_node(std::string(row.name(*table.place(ListedColumn::kId))));
    const std::optional<double> latitude = row.number(ListedColumn::kLatitude);
    if (const std::optional<double> longitude = row.number(ListedColumn::kLongitude);
        latitude && longitude) {
      topology.locate(*latitude, *longitude);
    }
  });
}

void read_edge_table(Table& table, RowIds ids, Topology& topology) {
  const Reading& reading = table.reading();
  const std::pair places = ends_of(table);
  const bool one_way = is_one_way(table);
  const Direction direction =
      reading.settings.direction.value_or(one_way ? Direction::kOneWay : Direction::kTwoWay);
  if (!reading.settings.direction) {
    reading.note(one_way ? "each row is a one-way arc"
                         : "each row is a link, with an arc each way");
  }
  const ListedColumn capacity =
      table.has(ListedColumn::kCapacity) ? ListedColumn::kCapacity : ListedColumn::kBandwidth;
  table.use(
      {one_way ? ListedColumn::kSource : ListedColumn::kEndA,
       one_way ? ListedColumn::kTarget : ListedColumn::kEndB,
       ids == RowIds::kUsed ? ListedColumn::kId : ListedColumn::kLink, ListedColumn::kLink,
       ListedColumn::kRiskGroups, ListedColumn::kTags, ListedColumn::kDown, ListedColumn::kDrained},
      {capacity, ListedColumn::kCost, ListedColumn::kDelay});
  std::set<std::pair<std::string_view, std::string_view>> seen;
  std::size_t reversed = 0;
  table.for_each([&](const Table::Row& row) {
    const std::string_view source = row.name(places.first);
    const std::string_view target = row.name(places.second);
    v1::Arc edge = edge_in(row, capacity);
    edge.set_id(std::string(ids == RowIds::kUsed ? row.text(ListedColumn::kId) : ""));
    edge.set_source(std::string(source));
    edge.set_target(std::string(target));
    for (const std::string& end : {edge.source(), edge.target()}) {
      if (!topology.has_node(end)) {
        topology.add_node(end);
      }
    }
    if (direction == Direction::kTwoWay && seen.emplace(source, target).second &&
        source != target) {
      reversed += seen.count({target, source});
    }
    topology.add_edge(std::move(edge), direction);
  });
  if (reversed > 0) {
    reading.warn(
        fmt::format("{} links are listed both ways round, and so count twice; if each row is one "
                    "way, add --direction one-way",
                    reversed));
  }
}

}  // namespace fluxo::formats

#include "clients/formats/tables/edge_table.h"

#include <set>

namespace fluxo::formats {
namespace {

v1::Arc edge_in(const Table::Row& row, Column capacity) {
  v1::Arc edge;
  edge.set_link(std::string(row.text(Column::kLink)));
  if (const std::optional<double> value = row.quantity(capacity)) {
    edge.set_capacity(*value);
  }
  if (const std::optional<double> value = row.quantity(Column::kCost)) {
    edge.set_cost(*value);
  }
  edge.set_delay_ms(row.quantity(Column::kDelay).value_or(0));
  row.add_names(Column::kRiskGroups, *edge.mutable_risk_groups());
  row.add_names(Column::kTags, *edge.mutable_tags());
  edge.set_down(row.flag(Column::kDown));
  edge.set_drained(row.flag(Column::kDrained));
  return edge;
}

bool is_one_way(const Table& table) {
  return table.has(Column::kSource) && table.has(Column::kTarget);
}

}  // namespace

std::pair<std::size_t, std::size_t> ends_of(const Table& table) {
  const bool one_way = is_one_way(table);
  const auto first = table.place(one_way ? Column::kSource : Column::kEndA);
  const auto second = table.place(one_way ? Column::kTarget : Column::kEndB);
  if (!first || !second) {
    throw table.reading().error("a table has no columns for source and target");
  }
  return {*first, *second};
}

void read_node_table(Table& table, Topology& topology) {
  if (!table.has(Column::kId)) {
    throw table.reading().error("its table of nodes has no column for their names");
  }
  table.use({Column::kId}, {Column::kLatitude, Column::kLongitude});
  table.for_each([&](const Table::Row& row) {
    topology.add_node(std::string(row.name(*table.place(Column::kId))));
    const std::optional<double> latitude = row.number(Column::kLatitude);
    if (const std::optional<double> longitude = row.number(Column::kLongitude);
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
  const Column capacity = table.has(Column::kCapacity) ? Column::kCapacity : Column::kBandwidth;
  table.use({one_way ? Column::kSource : Column::kEndA, one_way ? Column::kTarget : Column::kEndB,
             ids == RowIds::kUsed ? Column::kId : Column::kLink, Column::kLink, Column::kRiskGroups,
             Column::kTags, Column::kDown, Column::kDrained},
            {capacity, Column::kCost, Column::kDelay});
  std::set<std::pair<std::string_view, std::string_view>> seen;
  std::size_t reversed = 0;
  table.for_each([&](const Table::Row& row) {
    const std::string_view source = row.name(places.first);
    const std::string_view target = row.name(places.second);
    v1::Arc edge = edge_in(row, capacity);
    edge.set_id(std::string(ids == RowIds::kUsed ? row.text(Column::kId) : ""));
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

#include "clients/formats/tables/tables.h"

#include <map>

#include "clients/formats/tables/demand_table.h"

namespace fluxo::formats {
namespace {

Table table_in(const Reading& reading, const Sheet& sheet, const TableLayout& layout) {
  if (layout.header > 0) {
    reading.note(fmt::format("what is above the header on line {} is taken as a title",
                             sheet.line(layout.header)));
  }
  return {reading, sheet, layout.header, sheet.size()};
}

// Each section of a pyNTM model by its name, as the rows from its header on.
std::map<std::string_view, std::pair<std::size_t, std::size_t>> sections_of(const Reading& reading,
                                                                            const Sheet& sheet,
                                                                            std::size_t first) {
  std::map<std::string_view, std::pair<std::size_t, std::size_t>> sections;
  std::pair<std::size_t, std::size_t>* open = nullptr;
  for (std::size_t row = first; row < sheet.size(); ++row) {
    const std::string_view name = sheet.cell(row, 0);
    if (open == nullptr || (sheet.width(row) == 1 && name.ends_with("_TABLE"))) {
      const auto [entry, added] = sections.try_emplace(name, row + 1, row + 1);
      if (!added) {
        throw reading.document.error(sheet.line(row), quote(name) + " appears twice");
      }
      open = &entry->second;
    }
    open->second = row + 1;
  }
  // A section may be empty, or have only its header.
  std::erase_if(sections,
                [](const auto& entry) { return entry.second.second <= entry.second.first + 1; });
  return sections;
}

// Its interfaces' and demands' names need not differ, so they are no ids.
v1::Network read_model(const Reading& reading, const Sheet& sheet, std::size_t first) {
  auto sections = sections_of(reading, sheet, first);
  const auto take = [&](std::string_view name) {
    const auto section = sections.extract(name);
    return section ? std::optional(
                         Table(reading, sheet, section.mapped().first, section.mapped().second))
                   : std::nullopt;
  };
  Topology topology;
  if (std::optional<Table> nodes = take("NODES_TABLE")) {
    read_node_table(*nodes, topology);
  }
  std::optional<Table> interfaces = take("INTERFACES_TABLE");
  if (!interfaces) {
    throw reading.error("INTERFACES_TABLE has no rows");
  }
  read_edge_table(*interfaces, RowIds::kIgnored, topology);
  v1::Network network = std::move(topology).finish(reading);
  if (std::optional<Table> demands = take("DEMANDS_TABLE")) {
    Series series = read_demand_rows(*demands, RowIds::kIgnored, KnownNodes(network.nodes()));
    if (series.size() > 1) {
      throw reading.error("a model's demands cannot have times");
    }
    network.mutable_demands()->Swap(series.front().traffic.mutable_demands());
  }
  for (const auto& [name, rows] : sections) {
    reading.warn(
        fmt::format("the {} rows of {} are not used", rows.second - rows.first - 1, quote(name)));
  }
  return network;
}

}  // namespace

v1::Network read_table_network(const Reading& reading, const TableLayout& layout) {
  const Sheet sheet(reading.document, layout.delimiter);
  Table table = table_in(reading, sheet, layout);
  if (layout.kind == TableLayout::Kind::kModel) {
    return read_model(reading, sheet, layout.header);
  }
  if (layout.header + 1 == sheet.size()) {
    throw reading.error("the table has no rows below its header");
  }
  Topology topology;
  if (layout.kind == TableLayout::Kind::kNodes) {
    read_node_table(table, topology);
  } else {
    read_edge_table(table, RowIds::kUsed, topology);
  }
  return std::move(topology).finish(reading);
}

Series read_table_series(const Reading& reading, const TableLayout& layout, const NodeList& nodes) {
  const Sheet sheet(reading.document, layout.delimiter);
  Table table = table_in(reading, sheet, layout);
  const KnownNodes known(nodes);
  if (layout.kind == TableLayout::Kind::kMatrix) {
    return read_matrix(table, known);
  }
  return layout.kind == TableLayout::Kind::kWideSeries
             ? read_wide_series(table, known)
             : read_demand_rows(table, RowIds::kUsed, known);
}

}  // namespace fluxo::formats

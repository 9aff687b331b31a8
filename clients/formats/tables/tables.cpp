#include "clients/formats/tables/tables.h"

#include <map>

#include "clients/formats/tables/demand_table.h"
#include "clients/formats/tables/edge_table.h"
#include "clients/formats/tables/matrix.h"
#include "clients/formats/tables/node_table.h"

namespace fluxo::formats {
namespace {

Sheet sheet_in(const Reading& reading, const TableLayout& layout) {
  Sheet sheet =
      whole_sheet(reading.document, layout.separator, layout.first_line, layout.cornerless);
  if (layout.header > 0) {
    reading.note(fmt::format("what is above {}line {} is taken as a title",
                             layout.header < layout.body ? "the header on " : "",
                             sheet.line(layout.header)));
  }
  return sheet;
}

// Calls read(fields). An error also says what was made of each column.
template <class Read>
auto with_fields(const Reading& reading, const Sheet& sheet, const Rows& rows, Read read) {
  Table table(reading, sheet, rows, headings_in(sheet, rows));
  Fields fields(table);
  try {
    return read(fields);
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    throw InputError(
        fmt::format("{}{} {}", message, message.ends_with('?') ? "" : ".", fields.listing()));
  }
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
  const auto read_section = [&](std::string_view name, auto read) {
    const auto section = sections.extract(name);
    if (section) {
      const auto [header, end] = section.mapped();
      with_fields(reading, sheet, {header, header, header + 1, end}, read);
    }
    return !section.empty();
  };
  Topology topology;
  read_section("NODES_TABLE",
               [&](Fields& fields) { read_node_table(fields, KnownNodes(NodeList()), topology); });
  if (!read_section("INTERFACES_TABLE",
                    [&](Fields& fields) { read_edge_table(fields, RowIds::kIgnored, topology); })) {
    throw reading.error("INTERFACES_TABLE has no rows");
  }
  v1::Network network = std::move(topology).finish(reading);
  read_section("DEMANDS_TABLE", [&](Fields& fields) {
    Series series = read_demand_rows(fields, RowIds::kIgnored, KnownNodes(network.nodes()));
    if (series.size() > 1) {
      throw reading.error("a model's demands cannot have times");
    }
    network.mutable_demands()->Swap(series.front().traffic.mutable_demands());
  });
  for (const auto& [name, rows] : sections) {
    reading.warn(
        fmt::format("the {} rows of {} are not used", rows.second - rows.first - 1, quote(name)));
  }
  return network;
}

}  // namespace

v1::Network read_table_network(const Reading& reading, const TableLayout& layout,
                               const NodeList& linked) {
  const Sheet sheet = sheet_in(reading, layout);
  if (layout.kind == TableLayout::Kind::kModel) {
    return read_model(reading, sheet, layout.header);
  }
  if (layout.body >= sheet.size()) {
    throw reading.error("the table has no rows below its header");
  }
  Topology topology;
  with_fields(reading, sheet, {0, layout.header, layout.body, sheet.size()}, [&](Fields& fields) {
    if (layout.kind == TableLayout::Kind::kNodes) {
      read_node_table(fields, KnownNodes(linked), topology);
    } else {
      read_edge_table(fields, RowIds::kUsed, topology);
    }
  });
  return std::move(topology).finish(reading);
}

std::string columns_of(const Reading& reading, const TableLayout& layout) {
  const Sheet sheet =
      whole_sheet(reading.document, layout.separator, layout.first_line, layout.cornerless);
  return listing_of(survey_of(reading, sheet, {0, layout.header, layout.body, sheet.size()}));
}

Series read_table_series(const Reading& reading, const TableLayout& layout, const NodeList& nodes) {
  const Sheet sheet = sheet_in(reading, layout);
  if (layout.kind == TableLayout::Kind::kMatrix) {
    return read_matrix(reading, sheet, layout, nodes);
  }
  const KnownNodes known(nodes);
  if (layout.kind == TableLayout::Kind::kWideSeries) {
    return read_wide_series(reading, sheet, layout, known);
  }
  return with_fields(
      reading, sheet, {0, layout.header, layout.body, sheet.size()},
      [&](Fields& fields) { return read_demand_rows(fields, RowIds::kUsed, known); });
}

}  // namespace fluxo::formats

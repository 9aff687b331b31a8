#pragma once

#include "clients/formats/tables/table.h"
#include "clients/formats/topology.h"

namespace fluxo::formats {

// The ids of a table's rows, which must differ, or none if the rows are to be named by their ends.
enum class RowIds : std::uint8_t { kUsed, kIgnored };

// The places of the two columns that say where each row starts and ends.
std::pair<std::size_t, std::size_t> ends_of(const Table& table);

// Each adds the table's rows. Edges add the nodes that they name.
void read_node_table(Table& table, Topology& topology);
void read_edge_table(Table& table, RowIds ids, Topology& topology);

}  // namespace fluxo::formats

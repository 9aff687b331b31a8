#pragma once

#include "clients/formats/series.h"
#include "clients/formats/tables/table_layout.h"

namespace fluxo::formats {

// For a layout of nodes, of edges, or of pyNTM's model, which also has demands.
v1::Network read_table_network(const Reading& reading, const TableLayout& layout);

// For any other layout.
Series read_table_series(const Reading& reading, const TableLayout& layout, const NodeList& nodes);

}  // namespace fluxo::formats

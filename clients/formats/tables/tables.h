#pragma once

#include "clients/formats/series.h"
#include "clients/formats/tables/table_layout.h"

namespace fluxo::formats {

// For a layout of nodes, of edges, or of pyNTM's model, which also has demands. `linked` has the
// nodes that the other files' links name.
v1::Network read_table_network(const Reading& reading, const TableLayout& layout,
                               const NodeList& linked);

// Its headings, and what each could be, for an error.
std::string columns_of(const Reading& reading, const TableLayout& layout);

// For any other layout.
Series read_table_series(const Reading& reading, const TableLayout& layout, const NodeList& nodes);

}  // namespace fluxo::formats

#pragma once

#include "clients/formats/tables/fields.h"
#include "clients/formats/tables/rows.h"
#include "clients/formats/topology.h"

namespace fluxo::formats {

// Adds the table's rows, and the nodes that they name.
void read_edge_table(Fields& fields, RowIds ids, Topology& topology);

}  // namespace fluxo::formats

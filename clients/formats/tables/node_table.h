#pragma once

#include "clients/formats/tables/fields.h"
#include "clients/formats/topology.h"

namespace fluxo::formats {

// Adds the table's rows. Of several columns that could name them, it takes the one with most of the
// nodes that `linked` knows.
void read_node_table(Fields& fields, const KnownNodes& linked, Topology& topology);

}  // namespace fluxo::formats

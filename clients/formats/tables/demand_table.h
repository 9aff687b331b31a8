#pragma once

#include "clients/formats/series.h"
#include "clients/formats/tables/edge_table.h"

namespace fluxo::formats {

// Each returns one matrix, or one for each time, and checks that its nodes are known. A demand with
// no id is called SOURCE>TARGET.
Series read_demand_rows(Table& table, RowIds ids, const KnownNodes& nodes);
Series read_matrix(Table& table, const KnownNodes& nodes);
Series read_wide_series(Table& table, const KnownNodes& nodes);

}  // namespace fluxo::formats

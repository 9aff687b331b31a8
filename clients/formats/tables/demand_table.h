#pragma once

#include "clients/formats/series.h"
#include "clients/formats/tables/fields.h"
#include "clients/formats/tables/rows.h"

namespace fluxo::formats {

// One matrix, or one for each time. It checks that the nodes are known.
Series read_demand_rows(Fields& fields, RowIds ids, const KnownNodes& nodes);

}  // namespace fluxo::formats

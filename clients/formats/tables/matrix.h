#pragma once

#include "clients/formats/series.h"
#include "clients/formats/tables/table_layout.h"

namespace fluxo::formats {

// One matrix, or one for each line if each has a whole matrix. A matrix that does not name its
// nodes has them in the order of the list.
Series read_matrix(const Reading& reading, const Sheet& sheet, const TableLayout& layout,
                   const NodeList& nodes);

Series read_wide_series(const Reading& reading, const Sheet& sheet, const TableLayout& layout,
                        const KnownNodes& nodes);

}  // namespace fluxo::formats

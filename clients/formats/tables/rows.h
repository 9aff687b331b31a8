#pragma once

#include "clients/formats/names.h"
#include "clients/formats/tables/table.h"
#include "clients/formats/tables/words/cells.h"

namespace fluxo::formats {

// The ids of a table's rows, which must differ, or none if the rows are to be named by their ends.
enum class RowIds : std::uint8_t { kUsed, kIgnored };

// Whether a row of links or demands only sums up others. `nodes` may be null. If it is not, a node
// may be called Total.
bool sums_up(const Table::Row& row, const KnownNodes* nodes);

// The node in kSource or kTarget. Throws an InputError for none, or for a placeholder such as TBD.
std::string_view end_of(const Table::Row& row, Column end);

// The worst that its columns say. One that is not understood counts as up, with a warning.
Status status_of(const Table::Row& row);

// By its kTwoWay. None if that is empty.
std::optional<Direction> direction_of(const Table::Row& row);

}  // namespace fluxo::formats

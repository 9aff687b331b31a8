#pragma once

#include "clients/formats/tables/table_layout.h"

namespace fluxo::formats {

// A matrix whose header is `row`, and has the names that its rows start with.
std::optional<TableLayout> labelled_matrix(const Sheet& sheet, std::size_t row);

// A matrix that starts in `row`, and that has known nodes along the top, down the left, or both. Or
// one with no names at all, and a row and a column for each node.
std::optional<TableLayout> matrix_of_nodes(const Sheet& sheet, std::size_t row,
                                           const KnownNodes& nodes);

// Whether all its cells from `first` on are numbers or stand for none.
bool is_row_of_numbers(const Sheet& sheet, std::size_t row, std::size_t first = 0);

// Splits a heading such as A>B or A -> B. None if it is no pair.
std::optional<std::pair<std::string_view, std::string_view>> pair_in(std::string_view heading);

}  // namespace fluxo::formats

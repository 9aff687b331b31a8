#pragma once

#include <optional>
#include <span>
#include <string>

#include "clients/formats/settings.h"

namespace fluxo::formats {

// A table's title is any text around it: the lines above, the remarks below, and its sheet's name.
using Title = std::span<const std::string>;

// The unit that it gives to the column, as "Traffic matrix (Gbps)" does and "10G links" does not.
// Throws an InputError if it gives two, or a multiple of one.
std::optional<Unit> unit_in(Title title, Column column);

// What a matrix's rows are by its corner, such as "To \ From", by the words `over` its columns, and
// by its title. Throws an InputError if they leave doubt.
MatrixRows rows_of_matrix(std::string_view corner, std::string_view over, Title title);

enum class Subject : std::uint8_t { kNone, kNodes, kLinks, kDemands, kOtherMeasure };
// What it says that the table holds, if it names one thing only.
Subject subject_of(Title title);

}  // namespace fluxo::formats

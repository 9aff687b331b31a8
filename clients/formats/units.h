#pragma once

#include <span>

#include "clients/formats/reading.h"

namespace fluxo::formats {

// Converts the numbers that the user has given a unit to, unless their reader has converted them.
void apply_given_units(const Reading& reading, v1::Network& network);

// Warns if some of these files' rates have become Mbit/s, while others have no known unit.
void compare_units(std::span<const Reading* const> capacities,
                   std::span<const Reading* const> volumes);

}  // namespace fluxo::formats

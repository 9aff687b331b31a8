#pragma once

#include "clients/formats/names.h"

namespace fluxo::formats {

// Whether it has rows of equal width, understood or not.
bool is_any_table(const Reading& reading);

// Why find_layout has found none, and what to do.
InputError no_layout(const Reading& reading, const KnownNodes& nodes);

}  // namespace fluxo::formats

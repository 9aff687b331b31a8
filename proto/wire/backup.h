#pragma once

#include <cstdint>

#include "fluxo/v1/operations.pb.h"
#include "solver/analysis/situation.h"

namespace fluxo::wire {

inline constexpr std::uint32_t kBackupFormat = 1;

// Throws an InputError unless this release reads the format.
void check_backup_format(std::uint32_t format);

// Throws an InputError that names the element and the field. A route that is a path, and yet is not
// valid for its demand, is repaired.
Situation from_wire(const v1::Backup& backup);

}  // namespace fluxo::wire

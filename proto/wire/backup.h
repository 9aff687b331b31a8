#pragma once

#include <cstdint>

#include "fluxo/v1/operations.pb.h"
#include "solver/analysis/situation.h"

namespace fluxo::wire {

inline constexpr std::uint32_t kFirstBackupFormat = 1;
// It adds max_paths and parts.
inline constexpr std::uint32_t kSplitBackupFormat = 2;
// It adds segments, the rules on them, and colours.
inline constexpr std::uint32_t kSegmentBackupFormat = 3;
// It adds survive, and what goes with that.
inline constexpr std::uint32_t kSurvivalBackupFormat = 4;
inline constexpr std::uint32_t kNewestBackupFormat = kSurvivalBackupFormat;

bool has_max_paths(const Situation& situation);
bool has_segments_or_colors(const Situation& situation);
// The oldest format that holds all of it, so that as many releases as can be will read it.
std::uint32_t backup_format(const Situation& situation);

// Throws an InputError unless this release reads the format.
void check_backup_format(std::uint32_t format);

// Throws an InputError that names the element and the field. A route that is a path, and yet is not
// valid for its demand, is repaired.
Situation from_wire(const v1::Backup& backup);

}  // namespace fluxo::wire

#pragma once

#include <functional>

#include "solver/paths/label_search.h"

namespace fluxo {

// Writes the shortest primary that avoids these arcs, which are sorted.
using PrimarySearch = std::function<Found(PathView banned, Path& path)>;
// Whether a backup exists for a primary that has these arcs, and maybe more.
using BackupTest = std::function<bool(PathView arcs)>;

// Writes the shortest primary that has a backup. Where the shortest of all has none, a few of its
// arcs are to blame, and the search branches on leaving out each of them.
//
// With risk groups or limits this is NP-hard. So after some branches it settles for any primary
// that has a backup, and after many it gives up.
Found shortest_with_backup(const PrimarySearch& primary, const BackupTest& has_backup, Path& path);

}  // namespace fluxo

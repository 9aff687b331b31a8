#pragma once

#include "daemon/edits/returns.h"
#include "daemon/edits/reversal.h"
#include "fluxo/v1/effect.pb.h"

namespace fluxo {

// The counts, the first edits with their values, and how far an undo went: all that the history
// keeps. A dry run lists more edits.
v1::Effect effect_of(const Edits& edits, const Policy& old_policy, const Policy& policy,
                     const std::optional<UndoReport>& undo, bool dry_run);

// Adds the outages and the unknown tags. After a load, the tags of all demands count.
void add_warnings(const Edits& edits, const Returns& kept, bool load, v1::Effect& effect);

}  // namespace fluxo

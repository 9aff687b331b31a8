#pragma once

#include "solver/search/core/chain.h"

// Slow recounts of what the chain search keeps as running sums or predicts. Assertions call them,
// so they cost nothing in a release build.
namespace fluxo::recount {

// Whether the loads are those of this choice, and each outlook is that of its arc's load.
bool loads_follow(const Core& core, const CoreLoads& loads, const Core::Choice& choice);

// Between chains: whether the loads, users, value, cost and excess are those of the kept choice.
bool chain_follows(const Core& core, const CoreLoads& loads, const Chain& chain);

// Whether moving a member from `from`, where the loads have it, to `to` changes cost and charges by
// `delta`. If that is a difference of running sums, `sums` is their size.
bool move_changes(const Core& core, const CoreLoads& loads, OptionId from, OptionId to,
                  double delta, double sums = 0);

// The same for a delta from OptionScan. That has single precision, and is too low where the volume
// takes an arc past two kinks.
bool scan_foresees(const Core& core, const CoreLoads& loads, OptionId from, OptionId to,
                   double delta);

}  // namespace fluxo::recount

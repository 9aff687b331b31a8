#pragma once

#include "solver/analysis/solve.h"
#include "solver/periods/merit.h"
#include "solver/periods/timeline.h"

// First routings for all periods, made by the search for one network. The timeline is under the
// policy's rules.
namespace fluxo {

// A valid routing for each period.
using Routings = std::vector<Routing>;

// The ways that those routings take, and their merit. Under survive they have their failure loads.
Ways ways_of(const Timeline& timeline, const Routings& routings);
Merit merit_of(const Timeline& timeline, const Policy& policy, const Routings& routings);
// What they take of the period's budget. It needs no routing of a later period.
std::uint64_t changes_before(const Timeline& timeline, const Routings& routings,
                             std::size_t period);

// Which volume stands for a demand's volumes in all periods.
enum class Typical : std::uint8_t { kMean, kHighest };

// One routing for a network that has every period's outages at once. It changes only where it is
// not valid.
Routings steady_routings(const Timeline& timeline, const Policy& policy, Typical typical,
                         const SolveOptions& options);

// Each of these searches every period by itself, and leaves what that proves in `proofs`.
// Each period goes on from the one before, with as many moves as its budget allows.
Routings chained_routings(const Timeline& timeline, const Policy& policy,
                          const SolveOptions& options, std::vector<Proof>& proofs);
// Each period goes on from a steady routing, with half the moves of the budgets around it.
Routings varied_routings(const Timeline& timeline, const Policy& policy, Routings steady,
                         const SolveOptions& options, std::vector<Proof>& proofs);

}  // namespace fluxo

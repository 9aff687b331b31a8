#pragma once

#include "daemon/edits/edits.h"
#include "daemon/store/journal.h"
#include "fluxo/store/v1/record.pb.h"
#include "solver/model/policy.h"

namespace fluxo {

// The latest revision up to `revision` that may be of this kind, or 0. `step` is that of
// `revision`, or null if it is not kept.
std::uint64_t latest_of(StepKind kind, std::uint64_t revision, const UndoStep& step);

// Sets what follows from the step's base, and from the step of that.
void link_step(const UndoStep& before, store::v1::StepRow& step);

// Sets what the edits overwrote, unless that is too much for the step's kind. `old_policy` is null
// if the policy is as it was.
void set_images(const Edits& edits, const Policy* old_policy, store::v1::StepRow& step);

}  // namespace fluxo

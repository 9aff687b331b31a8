#pragma once

#include "fluxo/store/v1/record.pb.h"
#include "solver/live/moves/flaps.h"

// Flaps count by the steady clock, which means nothing to another process. The store has wall time.
namespace fluxo {

// The rows that turn `before` into `after`.
std::vector<store::v1::FlapRow> flap_rows(const Flaps& before, const Flaps& after);

void apply_flap_rows(const store::v1::Record& record, Flaps::Histories& histories);

}  // namespace fluxo

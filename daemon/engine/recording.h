#pragma once

#include "daemon/engine/draft.h"

namespace fluxo {

// What is said of a write, and what is kept of it.
struct Recording {
  // Null for a write that chooses routes and brings no network.
  std::shared_ptr<const v1::Effect> effect;
  HistoryEntry entry;
  UndoStep step;
};

// Applies a write to the draft, and throws as that does.
Recording apply_and_record(Draft& draft, const Write& write, const StepFinder& find);

}  // namespace fluxo

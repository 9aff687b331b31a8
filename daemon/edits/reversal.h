#pragma once

#include "daemon/state/state.h"
#include "daemon/store/journal.h"
#include "solver/model/network_editor.h"

namespace fluxo {

// fluxo.v1.UndoRequest describes the fields.
struct Undo {
  std::optional<std::uint64_t> to;
  bool volumes = false;
  bool failures = false;
};

// fluxo.v1.UndoReport describes most fields.
struct UndoReport {
  std::uint64_t to = 0;
  std::optional<std::uint64_t> undone;
  bool left_volumes = false;
  bool left_failures = false;
  std::vector<std::uint64_t> routing_revisions;
  // Whether the volumes that it brings back are measured ones.
  bool measured = false;
};

struct Reversal {
  EditedNetwork edited;
  Policy policy;
  UndoReport report;
};

// Works out an undo, in time that follows the size of the writes that it takes back. Throws an
// InputError that says why, if it cannot take back all of them.
Reversal reversal_of(const State& state, const Undo& undo, const StepFinder& find);

}  // namespace fluxo

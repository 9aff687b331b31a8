#pragma once

#include <memory>

#include "daemon/store/history.h"
#include "daemon/store/log.h"
#include "daemon/store/receipts.h"
#include "daemon/store/state.h"
#include "solver/model/change.h"

namespace fluxo {

// How a state differs from the one committed before it.
struct Difference {
  // The network is a new one, whose slots mean nothing in the old.
  bool replaced = false;
  Touched touched;
  // The slots whose route may differ.
  std::vector<DemandId> routes;
};

// What a commit keeps about its writes.
struct WriteNotes {
  Receipts receipts;
  std::vector<HistoryEntry> history;
};

// Keeps the state in a log: a checkpoint, then one record per commit. When those records outweigh
// the checkpoint, a commit writes a new checkpoint in their place. For one thread at a time.
class Store {
 public:
  explicit Store(std::unique_ptr<Log> log, std::size_t history_kept = History::kUsuallyKept)
      : log_(std::move(log)), history_(history_kept) {}

  // The last committed state, or a new, empty one. Call it once, first.
  State recover();

  // On disk when it returns. If it throws a StoreError, nothing has changed.
  void commit(const State& state, const Difference& difference, const WriteNotes& notes);

  const Receipts& receipts() const { return receipts_; }
  // Safe for any thread.
  const History& history() const { return history_; }

 private:
  void write_checkpoint(const State& state, const WriteNotes& notes);

  std::unique_ptr<Log> log_;
  // As last committed.
  Demands demands_;
  std::size_t checkpoint_bytes_ = 0;
  std::size_t later_bytes_ = 0;
  Receipts receipts_;
  History history_;
};

}  // namespace fluxo

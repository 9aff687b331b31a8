#pragma once

#include <memory>

#include "daemon/state/state.h"
#include "daemon/store/history.h"
#include "daemon/store/journal.h"
#include "daemon/store/log.h"
#include "daemon/store/receipts.h"

namespace fluxo {

// What a commit keeps about its writes.
struct WriteNotes {
  Receipts receipts;
  std::vector<HistoryEntry> history;
  std::vector<UndoStep> steps;
};

// Keeps the state in a log: a checkpoint, then one record per commit. When those records far
// outweigh the checkpoint, a commit writes a new checkpoint in their place. For one thread at a
// time.
class Store {
 public:
  explicit Store(std::unique_ptr<Log> log, std::size_t history_kept = History::kUsuallyKept)
      : log_(std::move(log)), history_(history_kept) {}

  // The last committed state, or a new, empty one. Call it once, first.
  State recover();

  // Hands over each state that other daemons have committed after `known`, which is the last one
  // that this store has given or taken. If it is far behind, it skips some.
  using Follower = std::function<void(const State&, const Difference&)>;
  void follow(State known, const Follower& take);

  // On disk when it returns. It fails as a write to the log does.
  void commit(const State& state, const Difference& difference, const WriteNotes& notes);

  Log& log() const { return *log_; }
  const Receipts& receipts() const { return receipts_; }
  // These two are safe for any thread.
  const History& history() const { return history_; }
  const Journal& journal() const { return journal_; }

 private:
  class Reading;

  void keep(const State& state, const WriteNotes& notes, bool afresh);
  void write_checkpoint(const State& state, const WriteNotes& notes, std::int64_t format);

  std::unique_ptr<Log> log_;
  // As last committed.
  Demands demands_;
  Flaps flaps_;
  std::int64_t format_ = kFirstStoreFormat;
  std::size_t checkpoint_bytes_ = 0;
  std::size_t later_bytes_ = 0;
  Receipts receipts_;
  History history_;
  Journal journal_;
};

}  // namespace fluxo

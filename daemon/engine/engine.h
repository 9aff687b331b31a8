#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <vector>

#include "daemon/engine/feed.h"
#include "daemon/engine/network_limits.h"
#include "daemon/engine/vitals.h"
#include "daemon/engine/write.h"
#include "daemon/store/store.h"

namespace fluxo {

class Draft;

struct EngineSettings {
  NetworkLimits limits;
  std::size_t history_entries = History::kUsuallyKept;
};

// Owns the live state. On one strand it checks writes, repairs the routing, stores both together
// and then publishes them, so that whatever anyone has seen is on disk. Safe for any thread.
class Engine {
 public:
  // Recovers the stored state. Throws a StoreError if it cannot.
  explicit Engine(std::unique_ptr<Log> log, const EngineSettings& settings = {});

  Feed& feed() { return feed_; }
  const Vitals& vitals() const { return vitals_; }
  const History& history() const { return store_.history(); }
  const NetworkLimits& limits() const { return limits_; }
  Backlog backlog() const;

  // Writes that arrive while the strand is busy share one repair and one commit.
  void submit(Write write);

  // Publishes what is still good of the proposal. Waits for that, and returns the state after it.
  // Throws a StoreError if it could not be stored.
  Snapshot propose(const Proposal& proposal);

  // Publishes the end of all stopgaps, and waits for that. Throws like propose().
  void end_stopgaps();

  // The state once the commit that is under way, if any, is done.
  Snapshot next_state();
  // Whether a write with this request_id has been applied. It waits for the strand.
  bool has_receipt(const std::string& request_id);

  // The listener is called on the strand when a new revision is about to be repaired and stored.
  [[nodiscard]] Signal::Subscription listen_for_revisions(std::function<void()> listener) {
    return revising_.listen(std::move(listener));
  }

 private:
  Snapshot on_strand(const std::function<Snapshot()>& task);
  void commit_writes();
  Snapshot publish(Draft& draft, const WriteNotes& notes);

  std::string lineage_ = new_lineage();
  NetworkLimits limits_;
  Store store_;
  Feed feed_;
  Signal revising_;
  Vitals vitals_;
  mutable std::mutex mutex_;
  std::vector<Write> waiting_;
  // When each write that is waiting, or being committed, came in.
  std::deque<Clock::time_point> arrivals_;
  Lane strand_{1, Priority::kRepair};
};

}  // namespace fluxo

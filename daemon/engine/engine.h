#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <vector>

#include "daemon/engine/network_limits.h"
#include "daemon/engine/replica.h"
#include "daemon/engine/vitals.h"
#include "daemon/engine/write.h"
#include "daemon/state/feed.h"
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

  ~Engine();
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  // On a store that is shared, it follows the others and runs for leader between these two calls.
  void join(const std::string& address);
  void leave();
  bool shares_store() const { return store_.log().shared(); }
  Standing standing() const { return replica_.standing(); }
  // Throws Unavailable unless it leads.
  void require_lead() const { replica_.require_lead(); }
  // Publishes all that is in the store by now, and then calls `done` on the strand, with the error
  // if there was one.
  void catch_up(std::function<void(const std::exception_ptr&)> done);

  Feed& feed() { return feed_; }
  const Vitals& vitals() const { return vitals_; }
  const History& history() const { return store_.history(); }
  const NetworkLimits& limits() const { return limits_; }
  Backlog backlog() const;

  // Writes that arrive while the strand is busy share one repair and one commit.
  void submit(Write write);

  // Answers as a write would, on the calling thread, and changes nothing. The state that it returns
  // is not published; the revision and the version are the current ones. Throws an InputError.
  Committed rehearse(const Write& write);

  // Publishes what is still good of the proposal. Waits for that, and returns the state after it.
  // Throws a StoreError if it could not be stored. Unless the engine leads, it does nothing.
  Snapshot propose(const Proposal& proposal);

  // Publishes the moves of all demands that await reprotection, and waits for that. Throws like
  // propose().
  void reprotect();

  // The state once the commit that is under way, if any, is done.
  Snapshot next_state();
  // Whether a write with this request_id has been applied. It waits for the strand.
  bool has_receipt(const std::string& request_id);

  // The listener is called on the strand when a new revision is about to be repaired and stored,
  // and when the role has changed.
  [[nodiscard]] Signal::Subscription listen_for_revisions(std::function<void()> listener) {
    return revising_.listen(std::move(listener));
  }

 private:
  Snapshot on_strand(const std::function<Snapshot()>& task);
  // Those that share the next commit. Requires that one is waiting.
  std::vector<Write> take_writes();
  void commit_writes();
  void post_keep_up();
  // Both leave the revision, the effect and the previous state to the caller.
  Committed publish(Draft& draft, const WriteNotes& notes);
  // For one write that only chooses routes.
  Committed publish_safely(const Write& write, const State& before, Draft& draft,
                           const WriteNotes& notes);

  NetworkLimits limits_;
  Store store_;
  Feed feed_;
  Replica replica_{store_, feed_};
  std::atomic<bool> keeping_up_ = false;
  Signal revising_;
  Vitals vitals_;
  mutable std::mutex mutex_;
  std::vector<Write> waiting_;
  // When each write that is waiting, or being committed, came in.
  std::deque<Clock::time_point> arrivals_;
  ThreadPool strand_{1, Priority::kRepair};
};

}  // namespace fluxo

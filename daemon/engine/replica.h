#pragma once

#include <atomic>
#include <stdexcept>

#include "daemon/state/feed.h"
#include "daemon/store/store.h"

namespace fluxo {

// The daemon cannot do this in its present role. Another may, or this one later.
class Unavailable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Keeps the feed up with what other daemons commit, and decides when this one may write: while it
// holds the lease, and has read all that came before. It borrows the store and the feed.
class Replica {
 public:
  Replica(Store& store, Feed& feed) : store_(&store), feed_(&feed) {}

  // These two are safe for any thread.
  Standing standing() const;
  // Throws Unavailable, which names the leader, unless this daemon may write.
  void require_lead() const;

  // The rest is for the engine's strand.

  // For the versions that this daemon makes.
  const std::string& lineage();
  // Reads the store if the standing calls for that. Returns whether the role has changed.
  bool keep_up();
  // Reads the store in any case. Throws a StoreError if it cannot.
  void read();
  // After a write has failed, it must look at what the store has before it writes again.
  void doubt() { ready_term_ = kNoTerm; }

 private:
  static constexpr std::uint64_t kNoTerm = UINT64_MAX;

  void publish(const State& state, const Difference& difference);

  Store* store_;
  Feed* feed_;
  // Empty until it makes a version after one that it has read.
  std::string lineage_;
  // The term in which it has read all that came before its own writes.
  std::atomic<std::uint64_t> ready_term_ = store_->log().shared() ? kNoTerm : 0;
  Clock::time_point next_try_;
  // What was last logged.
  std::string role_;
  std::string trouble_;
};

}  // namespace fluxo

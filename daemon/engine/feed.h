#pragma once

#include <deque>
#include <memory>
#include <mutex>

#include "daemon/engine/delta.h"
#include "daemon/engine/lane.h"
#include "daemon/engine/signal.h"
#include "solver/pareto/front.h"

namespace fluxo {

using Snapshot = std::shared_ptr<const State>;

struct PublishedFront {
  std::uint64_t revision = 0;
  // Null until there is one.
  std::shared_ptr<const Front> front;
};

// What has been published: the latest state, the deltas that led to it, and the latest front.
// Readers take what they need at their own pace, so none can hold up a writer. Safe for any thread.
class Feed {
 public:
  explicit Feed(Snapshot state) : state_(std::move(state)) {}

  Snapshot state() const;
  PublishedFront front() const;

  // What a watcher needs next. Both are null if it is up to date.
  struct Update {
    std::shared_ptr<const Delta> delta;
    Snapshot snapshot;
  };
  Update after(std::string_view lineage, std::uint64_t version) const;

  // The listener is called after each publication, on the feed's own thread.
  [[nodiscard]] Signal::Subscription listen(std::function<void()> listener) {
    return published_.listen(std::move(listener));
  }

  // `delta` is null if the version has not changed.
  void publish(Snapshot state, std::shared_ptr<const Delta> delta);
  void publish(PublishedFront front);

 private:
  void announce();

  mutable std::mutex mutex_;
  Snapshot state_;
  PublishedFront front_;
  // Of consecutive versions, up to the state's.
  std::deque<std::shared_ptr<const Delta>> history_;
  std::size_t history_weight_ = 0;
  bool announcing_ = false;
  Signal published_;
  Lane announcer_{1, Priority::kRepair};
};

}  // namespace fluxo

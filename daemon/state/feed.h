#pragma once

#include <deque>
#include <memory>
#include <mutex>

#include "daemon/runtime/signal.h"
#include "daemon/state/delta.h"
#include "proto/program/thread_pool.h"
#include "solver/pareto/front.h"

namespace fluxo {

using Snapshot = std::shared_ptr<const State>;

struct PublishedFront {
  // Null until there is one. An outdated one may have only figures: no problem and no routings.
  std::shared_ptr<const Front> front;
  // Those of the state that its points' moves are counted from.
  std::uint64_t total_moves = 0;
  std::uint64_t restarts = 0;
};

// What has been published: the latest state, the deltas that led to it, and the latest front.
// Readers take what they need at their own pace, so none can hold up a writer. Safe for any thread.
class Feed {
 public:
  // With `keeps_recent`, it keeps the last few states for state_at().
  explicit Feed(Snapshot state, bool keeps_recent = false)
      : state_(std::move(state)), keeps_recent_(keeps_recent) {}

  Snapshot state() const;
  // Null unless it is the latest, or one that is kept.
  Snapshot state_at(std::string_view lineage, std::uint64_t version) const;
  PublishedFront front() const;
  // The latest front, if it answers `state` or a later one, and else null. Its points stay
  // selectable for a while, even once a better front has replaced it.
  std::shared_ptr<const Front> show_front(const State& state);
  // A front that has this point, or null. One that was shown comes first, since a point's blend
  // depends on its neighbours.
  std::shared_ptr<const Front> front_with(std::string_view point) const;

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

  // `delta` is null if the version has not changed, or does not follow the one before.
  void publish(Snapshot state, std::shared_ptr<const Delta> delta);
  // One with no front withdraws the last.
  void publish(PublishedFront front);

 private:
  void keep_recent(Snapshot state, std::size_t weight);
  void announce();

  mutable std::mutex mutex_;
  Snapshot state_;
  bool keeps_recent_;
  // Those before it, oldest first, each with the weight of what the next one does not share.
  std::deque<std::pair<Snapshot, std::size_t>> recent_;
  std::size_t recent_weight_ = 0;
  PublishedFront front_;
  // Of the latest front's revision, newest first.
  std::deque<std::shared_ptr<const Front>> shown_;
  // Of consecutive versions, up to the state's.
  std::deque<std::shared_ptr<const Delta>> history_;
  std::size_t history_weight_ = 0;
  bool announcing_ = false;
  Signal published_;
  ThreadPool announcer_{1, Priority::kRepair};
};

}  // namespace fluxo

#include "daemon/engine/feed.h"

#include <utility>

namespace fluxo {
namespace {

// A watcher that is further behind is sent a snapshot. The newest delta is kept whatever it weighs.
constexpr std::size_t kMostDeltas = 10'000;
constexpr std::size_t kMostWeight = 500'000;

}  // namespace

Snapshot Feed::state() const {
  const std::lock_guard lock(mutex_);
  return state_;
}

PublishedFront Feed::front() const {
  const std::lock_guard lock(mutex_);
  return front_;
}

Feed::Update Feed::after(std::string_view lineage, std::uint64_t version) const {
  const std::lock_guard lock(mutex_);
  if (version == state_->version && lineage == state_->lineage) {
    return {};
  }
  if (version < state_->version && state_->version - version <= history_.size()) {
    const auto& delta = history_[history_.size() - (state_->version - version)];
    if (delta->previous_lineage == lineage) {
      return {.delta = delta};
    }
  }
  return {.snapshot = state_};
}

// Both swap with their argument, so that what is replaced is freed outside the lock.

void Feed::publish(Snapshot state, std::shared_ptr<const Delta> delta) {
  const std::lock_guard lock(mutex_);
  std::swap(state_, state);
  if (delta) {
    history_weight_ += delta->weight;
    history_.push_back(std::move(delta));
  }
  while (history_.size() > kMostDeltas || (history_weight_ > kMostWeight && history_.size() > 1)) {
    history_weight_ -= history_.front()->weight;
    history_.pop_front();
  }
  announce();
}

void Feed::publish(PublishedFront front) {
  const std::lock_guard lock(mutex_);
  std::swap(front_, front);
  announce();
}

// Requires the lock. One pending announcement stands for any number of publications.
void Feed::announce() {
  if (!std::exchange(announcing_, true)) {
    announcer_.post([this] {
      {
        const std::lock_guard lock(mutex_);
        announcing_ = false;
      }
      published_.raise();
    });
  }
}

}  // namespace fluxo

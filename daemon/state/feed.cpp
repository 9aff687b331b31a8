#include "daemon/state/feed.h"

#include <algorithm>
#include <utility>

namespace fluxo {
namespace {

// A watcher that is further behind is sent a snapshot. The newest delta is kept whatever it weighs.
constexpr std::size_t kMostDeltas = 10'000;
constexpr std::size_t kMostWeight = 500'000;
// For a sweep that several daemons start from one version, a moment after it was the latest.
constexpr std::size_t kMostRecentStates = 500;
constexpr std::size_t kMostRecentWeight = 500'000;
// So many of the fronts that were shown are kept; of a large network fewer, for about so many paths
// per point.
constexpr std::size_t kMostShownFronts = 64;
constexpr std::size_t kMostShownPaths = 1'000'000;

bool has_routings(const std::shared_ptr<const Front>& front) {
  return front && front->problem;
}

}  // namespace

Snapshot Feed::state() const {
  const std::lock_guard lock(mutex_);
  return state_;
}

Snapshot Feed::state_at(std::string_view lineage, std::uint64_t version) const {
  const auto is_it = [&](const Snapshot& state) {
    return state->version == version && state->lineage == lineage;
  };
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find_if(recent_, is_it, &std::pair<Snapshot, std::size_t>::first);
  return is_it(state_) ? state_ : found != recent_.end() ? found->first : nullptr;
}

PublishedFront Feed::front() const {
  const std::lock_guard lock(mutex_);
  return front_;
}

std::shared_ptr<const Front> Feed::show_front(const State& state) {
  const std::lock_guard lock(mutex_);
  const std::shared_ptr<const Front>& front = front_.front;
  if (!has_routings(front) || std::tuple(front->revision, front_.restarts, front_.total_moves) <
                                  std::tuple(state.revision, state.restarts, state.total_moves)) {
    return nullptr;
  }
  if (shown_.empty() || shown_.front() != front) {
    shown_.push_front(front);
    const std::size_t most = 1 + kMostShownPaths / (front->problem->size() + 1);
    shown_.resize(std::min({shown_.size(), most, kMostShownFronts}));
  }
  return front;
}

std::shared_ptr<const Front> Feed::front_with(std::string_view point) const {
  const std::lock_guard lock(mutex_);
  const auto found = std::ranges::find_if(shown_, [&](const std::shared_ptr<const Front>& front) {
    return front->find(point) != nullptr;
  });
  if (found != shown_.end()) {
    return *found;
  }
  return has_routings(front_.front) && front_.front->find(point) != nullptr ? front_.front
                                                                            : nullptr;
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
    keep_recent(state, delta->state_weight);
    history_weight_ += delta->weight;
    history_.push_back(std::move(delta));
  } else if (state_->version != state->version || state_->lineage != state->lineage) {
    history_.clear();
    history_weight_ = 0;
  }
  while (history_.size() > kMostDeltas || (history_weight_ > kMostWeight && history_.size() > 1)) {
    history_weight_ -= history_.front()->weight;
    history_.pop_front();
  }
  announce();
}

void Feed::publish(PublishedFront front) {
  std::deque<std::shared_ptr<const Front>> outdated;
  const std::lock_guard lock(mutex_);
  if (front_.front &&
      (!has_routings(front.front) || front_.front->revision != front.front->revision)) {
    std::swap(shown_, outdated);
  }
  std::swap(front_, front);
  announce();
}

// Requires the lock.
void Feed::keep_recent(Snapshot state, std::size_t weight) {
  if (!keeps_recent_) {
    return;
  }
  recent_.emplace_back(std::move(state), weight);
  recent_weight_ += weight;
  while (recent_.size() > kMostRecentStates || recent_weight_ > kMostRecentWeight) {
    recent_weight_ -= recent_.front().second;
    recent_.pop_front();
  }
}

// Requires the lock. One pending announcement stands for any number of publications. Waking a
// thread for nobody would only hold up the writer's answer.
void Feed::announce() {
  if (published_.has_listeners() && !std::exchange(announcing_, true)) {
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

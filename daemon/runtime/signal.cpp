#include "daemon/runtime/signal.h"

namespace fluxo {

Signal::Subscription Signal::listen(std::function<void()> listener) {
  auto subscription = std::make_shared<const std::function<void()>>(std::move(listener));
  const std::lock_guard lock(mutex_);
  forget_ended();
  listeners_.emplace_back(subscription);
  return subscription;
}

void Signal::raise() {
  std::unique_lock lock(mutex_);
  forget_ended();
  const auto listeners = listeners_;
  lock.unlock();
  for (const auto& listener : listeners) {
    if (const Subscription alive = listener.lock()) {
      (*alive)();
    }
  }
}

bool Signal::has_listeners() {
  const std::lock_guard lock(mutex_);
  forget_ended();
  return !listeners_.empty();
}

void Signal::forget_ended() {
  listeners_.remove_if([](const auto& listener) { return listener.expired(); });
}

}  // namespace fluxo

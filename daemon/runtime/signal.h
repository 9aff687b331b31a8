#pragma once

#include <functional>
#include <list>
#include <memory>
#include <mutex>

namespace fluxo {

// Tells listeners that something has changed. Safe for any thread.
class Signal {
 public:
  // Listening ends when the last copy of this is dropped, though a call that has begun may go on.
  using Subscription = std::shared_ptr<const std::function<void()>>;

  [[nodiscard]] Subscription listen(std::function<void()> listener);

  // Calls every listener, on this thread.
  void raise();
  bool has_listeners();

 private:
  void forget_ended();

  std::mutex mutex_;
  std::list<Subscription::weak_type> listeners_;
};

}  // namespace fluxo

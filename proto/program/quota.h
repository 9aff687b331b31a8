#pragma once

#include <atomic>
#include <cstddef>
#include <memory>

namespace fluxo {

// Counts what is in use of something limited. Copies share the count. Safe for any thread.
class Quota {
 public:
  // What was taken comes back when its last copy is dropped.
  using Share = std::shared_ptr<void>;

  explicit Quota(std::size_t most) : most_(most) {}

  // Null if there is not that much left.
  Share take(std::size_t amount = 1) const {
    std::size_t used = *used_;
    do {
      if (amount > most_ - used) {
        return nullptr;
      }
    } while (!used_->compare_exchange_weak(used, used + amount));
    return {used_.get(), [count = used_, amount](void*) { *count -= amount; }};
  }

  std::size_t used() const { return *used_; }

 private:
  std::size_t most_;
  std::shared_ptr<std::atomic<std::size_t>> used_ = std::make_shared<std::atomic<std::size_t>>(0);
};

}  // namespace fluxo

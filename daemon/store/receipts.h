#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <unordered_map>

namespace fluxo {

// What a write with a request_id did, so that a retry can be answered without applying it again.
struct Receipt {
  std::string request_id;
  // Tells a retry from another request with the same id.
  std::uint32_t fingerprint = 0;
  std::uint64_t revision = 0;
  std::uint64_t version = 0;
};

// The latest receipts.
class Receipts {
 public:
  static constexpr std::size_t kKept = 100'000;

  Receipts() = default;
  ~Receipts() = default;
  Receipts(const Receipts&) = delete;
  Receipts& operator=(const Receipts&) = delete;

  // Oldest first.
  const std::deque<Receipt>& all() const { return receipts_; }

  // Null if there is none. Valid until the next is added.
  const Receipt* find(std::string_view request_id) const {
    const auto found = index_.find(request_id);
    return found == index_.end() ? nullptr : found->second;
  }

  void clear() {
    index_.clear();
    receipts_.clear();
  }

  void add(Receipt receipt) {
    const Receipt& kept = receipts_.emplace_back(std::move(receipt));
    index_.erase(kept.request_id);
    index_.emplace(kept.request_id, &kept);
    if (receipts_.size() > kKept) {
      if (const Receipt& oldest = receipts_.front(); find(oldest.request_id) == &oldest) {
        index_.erase(oldest.request_id);
      }
      receipts_.pop_front();
    }
  }

 private:
  std::deque<Receipt> receipts_;
  std::unordered_map<std::string_view, const Receipt*> index_;
};

}  // namespace fluxo

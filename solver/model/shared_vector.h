#pragma once

#include <array>
#include <atomic>
#include <cassert>
#include <cstddef>
#include <utility>
#include <vector>

namespace fluxo {

// A value that its copies share until one of them is edited. Copies may live on different threads.
// std::shared_ptr cannot serve: its use_count() does not order an edit after another thread's
// reads.
template <class T>
class CopyOnWrite {
 public:
  CopyOnWrite() = default;
  CopyOnWrite(const CopyOnWrite& other) : box_(other.box_) {
    if (box_ != nullptr) {
      box_->owners.fetch_add(1, std::memory_order_relaxed);
    }
  }
  CopyOnWrite(CopyOnWrite&& other) noexcept : box_(std::exchange(other.box_, nullptr)) {}
  CopyOnWrite& operator=(CopyOnWrite other) noexcept {
    std::swap(box_, other.box_);
    return *this;
  }
  ~CopyOnWrite() {
    if (box_ != nullptr && box_->owners.fetch_sub(1, std::memory_order_acq_rel) == 1) {
      delete box_;
    }
  }

  // Whether this value, or the one it was copied from, has had an edit().
  explicit operator bool() const { return box_ != nullptr; }
  // Requires that it has.
  const T& operator*() const { return box_->value; }

  T& edit() {
    if (box_ == nullptr) {
      box_ = new Box();
    } else if (box_->owners.load(std::memory_order_acquire) != 1) {
      CopyOnWrite own;
      own.box_ = new Box{.value = box_->value};
      std::swap(box_, own.box_);
    }
    return box_->value;
  }

 private:
  struct Box {
    std::atomic<std::size_t> owners = 1;
    T value{};
  };
  Box* box_ = nullptr;
};

// A growing array that is copied in constant time, and in which an edit copies only the few blocks
// on the way to its element. This is what makes snapshots and all-or-nothing batches cheap.
template <class T>
class SharedVector {
 public:
  std::size_t size() const { return size_; }

  const T& operator[](std::size_t i) const {
    assert(i < size_);
    return (*(*(*root_)[i / kPerBranch])[i % kPerBranch / kPerLeaf])[i % kPerLeaf];
  }

  // Makes a read or an edit of the element quicker, if a little other work comes first. GCC drops a
  // call that only prefetches, so it and its callers must be inlined.
  [[gnu::always_inline]] void prefetch(std::size_t i) const {
    const T& element = (*this)[i];
    __builtin_prefetch(&element);
    __builtin_prefetch(&element - i % kPerLeaf);  // which lies beside the count of owners
  }

  // Invalidates references to the elements near `i`.
  T& edit(std::size_t i) {
    assert(i < size_);
    return root_.edit()[i / kPerBranch].edit()[i % kPerBranch / kPerLeaf].edit()[i % kPerLeaf];
  }

  // Appends default elements until there are `size`.
  void grow_to(std::size_t size) {
    while (size_ < size) {
      if (size_ % kPerBranch == 0) {
        root_.edit().emplace_back();
      }
      if (size_++ % kPerLeaf == 0) {
        edit(size_ - 1);
      }
    }
  }

 private:
  static constexpr std::size_t kPerLeaf = 32;
  static constexpr std::size_t kLeavesPerBranch = 128;
  static constexpr std::size_t kPerBranch = kPerLeaf * kLeavesPerBranch;

  using Leaf = CopyOnWrite<std::array<T, kPerLeaf>>;
  using Branch = CopyOnWrite<std::array<Leaf, kLeavesPerBranch>>;

  CopyOnWrite<std::vector<Branch>> root_;
  std::size_t size_ = 0;
};

}  // namespace fluxo

#pragma once

#include <deque>
#include <functional>
#include <utility>

namespace fluxo::wire {

// Makes a large answer one message at a time, so that neither side ever holds a large message. An
// answer is a row of sections, each of which adds a number of items to the current part.
template <class Message>
class Parts {
 public:
  // Adds item `i` to the part, and returns about how many bytes that took.
  using AddItem = std::function<std::size_t(std::size_t i, Message& part)>;

  // `head` is what the first part starts with. There is always a first part.
  explicit Parts(Message head = {}) : head_(std::move(head)) {}

  void add_section(std::size_t items, AddItem add) {
    if (items > 0) {
      sections_.push_back({items, std::move(add)});
    }
  }

  bool done() const { return started_ && sections_.empty(); }

  // Requires !done().
  Message next() {
    Message part = std::exchange(started_, true) ? Message() : std::move(head_);
    for (std::size_t bytes = 0; bytes < kPartBytes && !sections_.empty();) {
      const std::size_t added = sections_.front().add(position_, part);
      bytes += added > 0 ? added + kFramingBytes : 0;
      if (++position_ == sections_.front().items) {
        sections_.pop_front();
        position_ = 0;
      }
    }
    return part;
  }

 private:
  static constexpr std::size_t kPartBytes = std::size_t{256} << 10U;
  static constexpr std::size_t kFramingBytes = 4;

  struct Section {
    std::size_t items;
    AddItem add;
  };

  Message head_;
  bool started_ = false;
  std::deque<Section> sections_;
  std::size_t position_ = 0;
};

}  // namespace fluxo::wire

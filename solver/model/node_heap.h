#pragma once

#include <cstdint>
#include <vector>

#include "solver/model/ids.h"

namespace fluxo {

// A 4-ary heap of nodes by rising key, in which a node's key can be lowered.
class NodeHeap {
 public:
  explicit NodeHeap(std::size_t node_count) : entries_(node_count), place_(node_count, kOutside) {}

  bool empty() const { return size_ == 0; }
  double top_key() const { return entries_.front().key; }

  // Adds the node, or lowers its key.
  void push(NodeId node, double key) {
    std::uint32_t at = place_[node] == kOutside ? size_++ : place_[node];
    while (at > 0 && key < entries_[(at - 1) / kArity].key) {
      put(at, entries_[(at - 1) / kArity]);
      at = (at - 1) / kArity;
    }
    put(at, {key, node});
  }

  NodeId pop() {
    const NodeId top = entries_.front().node;
    const Entry last = entries_[--size_];
    std::uint32_t at = 0;
    for (std::uint32_t first = 1; first < size_; first = kArity * at + 1) {
      std::uint32_t least = first;
      for (std::uint32_t child = first + 1; child < std::min(first + kArity, size_); ++child) {
        least = entries_[child].key < entries_[least].key ? child : least;
      }
      if (last.key <= entries_[least].key) {
        break;
      }
      put(at, entries_[least]);
      at = least;
    }
    put(at, last);
    place_[top] = kOutside;
    return top;
  }

  void clear() {
    while (size_ > 0) {
      place_[entries_[--size_].node] = kOutside;
    }
  }

 private:
  static constexpr std::uint32_t kArity = 4;
  static constexpr std::uint32_t kOutside = ~std::uint32_t{0};

  struct Entry {
    double key;
    NodeId node;
  };

  void put(std::uint32_t at, Entry entry) {
    entries_[at] = entry;
    place_[entry.node] = at;
  }

  std::vector<Entry> entries_;
  PerNode<std::uint32_t> place_;
  std::uint32_t size_ = 0;
};

}  // namespace fluxo

#pragma once

#include <utility>
#include <vector>

#include "solver/model/ids.h"

namespace fluxo {

// A value per node for each target that has been asked for, in bounded memory.
template <class T>
class NodeTables {
 public:
  explicit NodeTables(std::size_t node_count) : node_count_(node_count) {}

  // Null if there is no table for `target`.
  const T* find(NodeId target) const {
    return tables_.empty() || tables_[target].empty() ? nullptr : tables_[target].data();
  }

  T* find(NodeId target) { return const_cast<T*>(std::as_const(*this).find(target)); }
  bool full() const { return stored_ * node_count_ * sizeof(T) > kMostBytes; }

  // If full(), this drops all other tables.
  T* add(NodeId target) {
    if (full()) {
      tables_.clear();
      stored_ = 0;
    }
    tables_.resize(node_count_);
    tables_[target].resize(node_count_);
    ++stored_;
    return tables_[target].data();
  }

 private:
  static constexpr std::size_t kMostBytes = std::size_t{64} << 20U;

  std::size_t node_count_;
  std::size_t stored_ = 0;
  PerNode<std::vector<T>> tables_;
};

}  // namespace fluxo

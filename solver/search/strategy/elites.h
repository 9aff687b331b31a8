#pragma once

#include <vector>

#include "solver/model/assignment.h"

namespace fluxo {

// A few good assignments that differ from each other, whose paths later rounds recombine.
class Elites {
 public:
  void offer(const Assignment& candidate, const Goal& goal);
  void clear() { members_.clear(); }

  std::size_t size() const { return members_.size(); }
  // Best first.
  const Assignment& operator[](std::size_t rank) const { return members_[rank].assignment; }

 private:
  struct Member {
    double value;
    Assignment assignment;
  };

  std::vector<Member> members_;
};

}  // namespace fluxo

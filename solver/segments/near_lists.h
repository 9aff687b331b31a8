#pragma once

#include <functional>

#include "solver/segments/group_lists.h"

namespace fluxo {

// Lists a commodity's short segment lists, by rising length. Each is any first segment, and then
// the IGP or the best list from there. A reusable workspace.
class NearLists {
 public:
  struct Limits {
    double longest = kInfinity;
    std::size_t count = 0;
  };

  // Shows `take` the allowed ones, and leaves out those with the same signature as a shorter one.
  // The commodity is of the group that `lists` was grown for.
  void list(const Commodity& commodity, const Graph& graph, GroupLists& lists,
            const SegmentLengths& signatures, const Limits& limits,
            const std::function<void(PathView)>& take);

 private:
  struct Candidate {
    double length = 0;
    ArcId first{};
    // The most segments after that.
    std::uint32_t more = 0;

    bool operator>(const Candidate& other) const { return length > other.length; }
  };

  std::vector<Candidate> candidates_;
  std::vector<double> seen_;
  Path list_;
};

}  // namespace fluxo

#include "solver/search/strategy/elites.h"

#include <algorithm>

namespace fluxo {
namespace {

constexpr std::size_t kMostElites = 8;
// Fewer are kept of a large problem, so that together they hold at most this many paths.
constexpr std::size_t kMostElitePaths = 400'000;
// A candidate is an elite's twin if it is this near to it, compared with the farthest elite.
constexpr double kTwinDistance = 0.3;

}  // namespace

void Elites::offer(const Assignment& candidate, const Goal& goal) {
  const double value = candidate.value(goal);
  std::vector<std::size_t> distances;
  distances.reserve(members_.size());
  for (const Member& member : members_) {
    distances.push_back(candidate.differences(member.assignment).size());
  }
  // Of two twins, only the better stays.
  if (!distances.empty()) {
    const auto [nearest, farthest] = std::ranges::minmax_element(distances);
    if (static_cast<double>(*nearest) <= kTwinDistance * static_cast<double>(*farthest)) {
      const auto twin = members_.begin() + (nearest - distances.begin());
      if (twin->value <= value) {
        return;
      }
      members_.erase(twin);
    }
  }
  members_.insert(std::ranges::upper_bound(members_, value, {}, &Member::value),
                  {value, candidate});
  if (members_.size() > std::min(kMostElites, kMostElitePaths / candidate.problem().size())) {
    members_.pop_back();
  }
}

}  // namespace fluxo

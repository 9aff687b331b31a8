#include "solver/model/unknown_tags.h"

#include <algorithm>

namespace fluxo {

void TagCheck::add(const Demand& demand) {
  if (demand.constraints) {
    add_tags(demand.constraints->avoid_tags);
    add_tags(demand.constraints->require_tags);
  }
}

void TagCheck::add(const Demands& demands) {
  demands.for_each([&](DemandId, const Demand& demand) { add(demand); });
}

std::vector<std::string> TagCheck::unknown(const Arcs& arcs) const {
  constexpr std::size_t kMostListed = 100;
  std::set<std::string> missing = tags_;
  for (std::size_t slot = 0; slot < arcs.slot_count() && !missing.empty(); ++slot) {
    for (const std::string& tag : arcs[id_at<ArcId>(slot)].tags) {
      missing.erase(tag);
    }
  }
  std::vector<std::string> listed(missing.begin(), missing.end());
  listed.resize(std::min(listed.size(), kMostListed));
  return listed;
}

}  // namespace fluxo

#include "solver/model/installed.h"

#include <cassert>

namespace fluxo {

Installed::Installed(std::vector<Part> parts) {
  std::vector<Part> merged;
  for (Part& part : parts) {
    if (const auto same = std::ranges::find(merged, part.arcs, &Part::arcs); same != merged.end()) {
      same->share += part.share;
    } else if (part.share > 0) {
      merged.push_back(std::move(part));
    }
  }
  assert(!merged.empty());
  if (merged.size() == 1) {
    arcs_ = merged.front().arcs;
    return;
  }
  std::ranges::stable_sort(merged, std::greater<>(), &Part::share);
  Details& details = details_.edit();
  ArcList arcs;
  for (const Part& part : merged) {
    for (const ArcId arc : part.arcs) {
      const auto place = static_cast<std::size_t>(std::ranges::find(arcs, arc) - arcs.begin());
      if (place == arcs.size()) {
        arcs.push_back(arc);
        details.shares.push_back(0);
      }
      details.shares[place] += part.share;
    }
  }
  // An arc that all parts cross carries just what it would for one path.
  for (double& share : details.shares) {
    share = share > 1 - kLeastShare / 2 ? 1 : share;
  }
  arcs_ = SmallPath(arcs);
  details.parts = std::move(merged);
}

Installed Installed::with_backup(PathView backup) const {
  if (same_path(backup, this->backup())) {
    return *this;
  }
  assert(!split());
  Installed result;
  result.arcs_ = arcs_;
  if (!backup.empty()) {
    result.details_.edit().backup.assign(backup.begin(), backup.end());
  }
  return result;
}

bool Installed::same_parts(const Installed& other) const {
  return split() && other.split() &&
         std::ranges::is_permutation((*details_).parts, (*other.details_).parts);
}

bool Installed::same_shares(const Installed& other) const {
  return split() == other.split() &&
         (!split() || std::ranges::equal((*details_).parts, (*other.details_).parts, {},
                                         &Part::share, &Part::share));
}

}  // namespace fluxo

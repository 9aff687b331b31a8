#include "solver/paths/pair_search.h"

#include <algorithm>
#include <set>
#include <vector>

namespace fluxo {
namespace {

constexpr int kBranchesForShortest = 60;
constexpr int kMostBranches = 400;

// Arcs of a primary that together leave no backup, and none of which can be left out of that.
Path blocking_arcs(const Path& primary, const BackupTest& has_backup) {
  // One that does so alone needs no branching, so it is worth looking for.
  for (const ArcId& arc : primary) {
    if (!has_backup({&arc, 1})) {
      return {arc};
    }
  }
  Path blocking = primary;
  for (const ArcId arc : primary) {
    Path others = blocking;
    std::erase(others, arc);
    if (!has_backup(others)) {
      blocking = std::move(others);
    }
  }
  return blocking;
}

struct Branch {
  Path banned;
  Path path;
  double length = 0;
};

}  // namespace

Found shortest_with_backup(const PrimarySearch& primary, const BackupTest& has_backup, Path& path) {
  std::vector<Branch> open;
  std::set<Path> seen;
  // On the paths that the primary's own search passed over, and on those that this one did.
  double primary_bound = kInfinity;
  double branch_bound = kInfinity;
  const auto add = [&](Path banned) {
    Branch branch{std::move(banned)};
    const Found found = primary(branch.banned, branch.path);
    primary_bound =
        found.bound < found.length ? std::min(primary_bound, found.bound) : primary_bound;
    if (found.any()) {
      branch.length = found.length;
      open.push_back(std::move(branch));
    }
  };
  add({});
  for (int branches = 0; !open.empty(); ++branches) {
    if (branches == kBranchesForShortest) {
      branch_bound = std::ranges::min(open, {}, &Branch::length).length;
    } else if (branches == kMostBranches) {
      return {.bound = std::min(primary_bound, branch_bound)};
    }
    const auto next = std::ranges::min_element(open, {}, [&](const Branch& branch) {
      return std::pair(branches < kBranchesForShortest ? 0 : -std::ssize(branch.banned),
                       branch.length);
    });
    Branch branch = std::move(*next);
    open.erase(next);
    if (has_backup(branch.path)) {
      path = std::move(branch.path);
      return {branch.length, std::min({branch.length, primary_bound, branch_bound})};
    }
    for (const ArcId arc : blocking_arcs(branch.path, has_backup)) {
      Path banned = branch.banned;
      banned.insert(std::ranges::upper_bound(banned, arc), arc);
      if (seen.insert(banned).second) {
        add(std::move(banned));
      }
    }
  }
  return {.bound = primary_bound};
}

}  // namespace fluxo

#include "solver/paths/pair_search.h"

#include <algorithm>
#include <vector>

namespace fluxo {
namespace {

constexpr int kBranchesForShortest = 60;
constexpr int kMostBranches = 400;

// Stands for the primaries that have none of the banned arcs and all of the assumed ones. Its path
// is the shortest that has none of the first, so none of those is shorter.
struct Branch {
  Path banned;
  Path assumed;
  Path path;
  double length = 0;
};

Path with(Path arcs, PathView more) {
  arcs.insert(arcs.end(), more.begin(), more.end());
  std::ranges::sort(arcs);
  return arcs;
}

// Branches that between them have all of this one's primaries that have a backup, and not its path,
// which has none.
std::vector<Branch> split(const Branch& branch, const BackupTest& has_backup) {
  const auto blocks = [&](PathView arcs) { return !has_backup(with(branch.assumed, arcs)); };
  if (!branch.assumed.empty() && blocks({})) {
    return {};
  }
  Path blocking = branch.path;
  std::erase_if(blocking,
                [&](ArcId arc) { return std::ranges::binary_search(branch.assumed, arc); });
  // Arcs that block alone need no branching.
  Path fatal;
  std::ranges::copy_if(blocking, std::back_inserter(fatal),
                       [&](const ArcId& arc) { return blocks({&arc, 1}); });
  if (!fatal.empty()) {
    return {{with(branch.banned, fatal), branch.assumed}};
  }
  for (const ArcId arc : Path(blocking)) {
    Path others = blocking;
    std::erase(others, arc);
    if (others.size() > 1 && blocks(others)) {
      blocking = std::move(others);
    }
  }
  // Each is the first of the blocking arcs that some primaries leave out.
  std::vector<Branch> branches;
  branches.reserve(blocking.size());
  for (std::size_t i = 0; i < blocking.size(); ++i) {
    branches.push_back({with(branch.banned, {&blocking[i], 1}),
                        with(branch.assumed, PathView(blocking).first(i))});
  }
  return branches;
}

}  // namespace

Found shortest_with_backup(const PrimarySearch& primary, const BackupTest& has_backup, Path& path) {
  std::vector<Branch> open;

  // On the paths that the primary's own search passed over, and on those that this one did.
  double primary_bound = kInfinity;
  double branch_bound = kInfinity;
  const auto add = [&](Branch branch) {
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
    std::ranges::for_each(split(branch, has_backup), add);
  }
  return {.bound = primary_bound};
}

}  // namespace fluxo

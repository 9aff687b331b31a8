#pragma once

#include <vector>

#include "solver/model/footprint.h"
#include "solver/model/small_path.h"

namespace fluxo {

// No part of a split is smaller.
inline constexpr double kLeastShare = 0.01;
// Sums of the same shares in another order differ by less than this.
inline constexpr double kShareRounding = 1e-13;

// A share of a demand, and its path.
struct Part {
  double share = 1;
  SmallPath arcs;

  bool operator==(const Part&) const = default;
};

// What routers are given for one demand: a path, which may have a backup, or a split into parts.
// It never changes. A short path with no backup is made and copied without an allocation.
class Installed {
 public:
  // The empty path, which is also what a demand with no route has.
  Installed() = default;
  explicit Installed(PathView path) : arcs_(path) {}
  // The shares add up to 1. Parts on the same path become one, and a lone part becomes a path.
  explicit Installed(std::vector<Part> parts);
  // For one path. An empty backup is none.
  Installed with_backup(PathView backup) const;

  bool split() const { return details_ && !(*details_).parts.empty(); }
  // Empty if it is split.
  PathView path() const { return split() ? PathView() : PathView(arcs_); }
  // Empty if it has none.
  PathView backup() const { return details_ ? PathView((*details_).backup) : PathView(); }

  // These two see one path as one part. The largest share comes first.
  std::size_t part_count() const { return split() ? (*details_).parts.size() : 1; }
  std::vector<Part> parts() const {
    return split() ? (*details_).parts : std::vector{Part{1, arcs_}};
  }
  // Whether test(path) holds for each part.
  template <class Test>
  bool all_paths(Test test) const {
    const auto holds = [&](const Part& part) { return test(PathView(part.arcs)); };
    return split() ? std::ranges::all_of((*details_).parts, holds) : test(PathView(arcs_));
  }

  // What it loads. A backup loads nothing.
  Footprint footprint() const { return {arcs_, split() ? (*details_).shares.data() : nullptr}; }

  // Whether traffic goes the same way, whatever the backups.
  bool same_paths(const Installed& other) const {
    return arcs_.size() == other.arcs_.size() &&
           (split() || other.split() ? same_parts(other) : arcs_ == other.arcs_);
  }
  // Whether the demand is divided alike, whatever the paths.
  bool same_shares(const Installed& other) const;
  bool operator==(const Installed& other) const {
    return same_paths(other) && same_path(backup(), other.backup());
  }

  // With new_id(arc) for each of its arcs.
  template <class NewId>
  Installed renamed(NewId new_id) const {
    const auto rename = [&](PathView path) { return SmallPath(path, new_id); };
    Installed result;
    result.arcs_ = rename(arcs_);
    if (details_) {
      Details& details = result.details_.edit() = *details_;
      std::ranges::transform(details.backup, details.backup.begin(), new_id);
      for (Part& part : details.parts) {
        part.arcs = rename(part.arcs);
      }
    }
    return result;
  }

 private:
  struct Details {
    Path backup;
    std::vector<Part> parts;
    // One for each of arcs_, if there are parts.
    std::vector<double> shares;
  };

  bool same_parts(const Installed& other) const;

  // The path, or all arcs that the parts cross.
  SmallPath arcs_;
  CopyOnWrite<Details> details_;
};

}  // namespace fluxo

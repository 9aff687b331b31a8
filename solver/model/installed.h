#pragma once

#include <vector>

#include "solver/model/footprint.h"
#include "solver/model/graph.h"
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

// What routers are given for one demand: a path, which may have a backup; a split into parts; or a
// segment list over the IGP. A path may come with the list that forces it. It never changes. A
// short path with no backup and no list is made and copied without an allocation.
class Installed {
 public:
  // The empty path, which is also what a demand with no route has.
  Installed() = default;
  explicit Installed(PathView path) : arcs_(path) {}
  // The shares add up to 1. Parts on the same path become one, and a lone part becomes a path.
  explicit Installed(std::vector<Part> parts);
  // It loads nothing until it is put on() a graph. An empty list is the empty path.
  static Installed over_igp(PathView list);
  // A path, or a list if the graph steers.
  static Installed of(const Graph& graph, PathView way) {
    return graph.steers() ? over_igp(way).on(graph) : Installed(way);
  }

  // For one path. An empty backup is none.
  Installed with_backup(PathView backup) const;
  // With a list for each part, and then one for the backup. They may be any lists at all.
  Installed with_lists(std::vector<SmallPath> lists) const;
  // As it works on this graph. A list over the IGP loads what the IGP makes of it there, if it can
  // be followed. A path has a shortest list that forces it if its source needs one, and else none.
  // A list that it has already stays, if that will do.
  Installed on(const Graph& graph) const {
    return graph.igp() == nullptr && !has_lists() ? *this : renewed(graph);
  }

  bool split() const { return details_ && !(*details_).parts.empty(); }
  // Whether it is a segment list alone.
  bool by_igp() const { return details_ && (*details_).by_igp; }
  // Empty unless it is one path.
  PathView path() const { return split() || by_igp() ? PathView() : PathView(arcs_); }
  // Its path or its list over the IGP. Empty if it is split.
  PathView way() const { return by_igp() ? segments() : path(); }
  // Empty if it has none.
  PathView backup() const { return details_ ? PathView((*details_).backup) : PathView(); }

  bool has_lists() const { return details_ && !(*details_).lists.empty(); }
  // Each is empty if it has none.
  PathView segments(std::size_t part = 0) const {
    return details_ && part < (*details_).lists.size() ? PathView((*details_).lists[part])
                                                       : PathView();
  }
  PathView backup_segments() const { return segments(part_count()); }
  // Whether it has lists, and they are not just the IGP's own route.
  bool steered() const { return has_lists() && (split() || is_steered(segments())); }

  // These three see one path as one part, and are not for a list over the IGP. The largest share
  // comes first.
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
  Footprint footprint() const {
    const bool whole = !details_ || (*details_).shares.empty();
    return {arcs_, whole ? nullptr : (*details_).shares.data()};
  }

  // Whether the paths or the lists over the IGP are the same, whatever the backups and the lists
  // that force the paths. The IGP may have shifted the traffic.
  bool same_paths(const Installed& other) const {
    return details_ || other.details_ ? same_ways(other) : arcs_ == other.arcs_;
  }
  // The same, and the lists that force the paths too.
  bool same_but_for_backup(const Installed& other) const {
    return same_paths(other) && (!(has_lists() && other.has_lists()) || same_lists(other));
  }
  // Whether the demand is divided alike, whatever the paths.
  bool same_shares(const Installed& other) const;
  bool operator==(const Installed& other) const {
    return same_but_for_backup(other) && has_lists() == other.has_lists() &&
           same_path(backup(), other.backup()) &&
           same_path(backup_segments(), other.backup_segments());
  }

  // With new_id(arc) for each of its arcs and segments.
  template <class NewId>
  Installed renamed(NewId new_id) const {
    const auto rename = [&](PathView path) { return SmallPath(path, new_id); };
    Installed result;
    result.arcs_ = rename(arcs_);
    if (details_) {
      Details& details = result.details_.edit() = *details_;
      std::ranges::transform(details.backup, details.backup.begin(), new_id);
      std::ranges::transform(details.lists, details.lists.begin(), rename);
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
    // One for each of arcs_, unless all are 1.
    std::vector<double> shares;
    std::vector<SmallPath> lists;
    bool by_igp = false;
  };

  bool same_ways(const Installed& other) const;
  bool same_lists(const Installed& other) const;
  Installed renewed(const Graph& graph) const;
  Installed traced(const Graph& graph) const;

  // The path, or all arcs that it loads.
  SmallPath arcs_;
  CopyOnWrite<Details> details_;
};

// The id in one graph of an arc or a segment of another. If it has no namesake there, the id is
// that of nothing.
ArcId namesake_in(const Graph& to, const Graph& from, ArcId segment);

}  // namespace fluxo

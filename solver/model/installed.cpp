#include "solver/model/installed.h"

#include <cassert>

#include "solver/model/igp/encoding.h"
#include "solver/model/igp/spread.h"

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

Installed Installed::over_igp(PathView list) {
  Installed result;
  if (!list.empty()) {
    Details& details = result.details_.edit();
    details.lists.emplace_back(list);
    details.by_igp = true;
  }
  return result;
}

Installed Installed::with_backup(PathView backup) const {
  if (same_path(backup, this->backup())) {
    return *this;
  }
  assert(!split() && !by_igp());
  Installed result;
  result.arcs_ = arcs_;
  if (!backup.empty()) {
    result.details_.edit().backup.assign(backup.begin(), backup.end());
  }
  return has_lists() ? result.with_lists({SmallPath(segments())}) : result;
}

Installed Installed::with_lists(std::vector<SmallPath> lists) const {
  if (lists.empty() && !split() && backup().empty()) {
    return Installed(path());
  }
  Installed result = *this;
  result.details_.edit().lists = std::move(lists);
  return result;
}

Installed Installed::traced(const Graph& graph) const {
  const PathView list = segments();
  const auto known = [&](ArcId segment) {
    return is_node_segment(segment) ? index(start_of(segment)) < graph.node_count()
                                    : graph.usable(segment);
  };
  if (!graph.steers() || !known(list.front()) || !known(list.back()) ||
      !is_list(graph, list, graph.start(list.front()), graph.end(list.back()))) {
    return *this;
  }
  const Footprint now = footprint_of(graph, list);
  if (now == footprint()) {
    return *this;
  }
  Installed result = over_igp(list);
  result.arcs_ = SmallPath(now.arcs());
  result.details_.edit().shares.assign(now.shares().begin(), now.shares().end());
  return result;
}

Installed Installed::renewed(const Graph& graph) const {
  if (by_igp()) {
    return traced(graph);
  }
  std::vector<SmallPath> lists;
  if (!arcs_.empty() && !graph.steers() && graph.max_segments(graph.tail(*arcs_.begin())) > 0) {
    Path shortest;
    const auto add_list = [&](PathView path) {
      encode(graph, path, shortest);
      const PathView old = segments(lists.size());
      const bool stays = old.size() == shortest.size() && forces(graph, old, path) &&
                         router_takes(graph, graph.tail(path.front()), old) &&
                         is_steered(old) == is_steered(shortest);
      lists.emplace_back(stays ? old : shortest);
      return true;
    };
    all_paths(add_list);
    if (!backup().empty()) {
      add_list(backup());
    }
  }
  return (has_lists() ? lists == (*details_).lists : lists.empty()) ? *this
                                                                    : with_lists(std::move(lists));
}

bool Installed::same_ways(const Installed& other) const {
  if (by_igp() != other.by_igp() || split() != other.split()) {
    return false;
  }
  return split() ? std::ranges::is_permutation((*details_).parts, (*other.details_).parts)
                 : same_path(way(), other.way());
}

bool Installed::same_lists(const Installed& other) const {
  return std::ranges::is_permutation(std::span((*details_).lists).first(part_count()),
                                     std::span((*other.details_).lists).first(part_count()));
}

bool Installed::same_shares(const Installed& other) const {
  return split() == other.split() &&
         (!split() || std::ranges::equal((*details_).parts, (*other.details_).parts, {},
                                         &Part::share, &Part::share));
}

ArcId namesake_in(const Graph& to, const Graph& from, ArcId segment) {
  if (!is_node_segment(segment)) {
    return to.arc_elements().namesake(from.arc_elements(), segment);
  }
  const auto namesake = [&](NodeId node) {
    return to.node_elements().namesake(from.node_elements(), node);
  };
  return node_segment(namesake(start_of(segment)), namesake(end_of(segment)));
}

}  // namespace fluxo

#include "solver/live/rollout/detours.h"

#include <algorithm>

#include "solver/live/rollout/safe_moves.h"
#include "solver/model/change.h"
#include "solver/paths/path_check.h"
#include "solver/paths/path_finder.h"
#include "solver/run/deadline.h"
#include "solver/segments/list_fitter.h"

namespace fluxo {
namespace {

// Repairs wait meanwhile.
constexpr std::size_t kMostDetours = 100;
constexpr double kDetourSeconds = 0.3;
// Of the stuck demands that have a detour, so many are compared.
constexpr std::size_t kMostCandidates = 12;
// A detour takes an arc that another stuck demand needs only to spare so many others.
constexpr double kNeededArcWeight = 100;

class DetourSearch {
 public:
  DetourSearch(const Network& network, const Routing& from, const Routing& to, ArcSpan held)
      : network_(&network),
        graph_(&network.graph()),
        from_(&from),
        to_(&to),
        held_(held),
        check_(network),
        finder_(*graph_, {}),
        fitter_(*graph_),
        stopover_{to} {
    for (const DemandId id : to.slots()) {
      if (to[id].routed() && !to[id].installed.same_paths(from[id].installed)) {
        changed_.push_back(id);
      }
    }
  }

  std::optional<Stopover> run() && {
    std::vector<DemandId> stuck = hold_back_stuck();
    if (stuck.empty()) {
      return std::nullopt;
    }
    const std::vector<DemandId> waiting = stuck;
    for (stuck = stuck_after(stopover_.routing, waiting); !stuck.empty();
         stuck = stuck_after(stopover_.routing, waiting)) {
      if (stopover_.detoured.size() == kMostDetours || deadline_.passed() ||
          !add_detour(stuck, waiting)) {
        return std::nullopt;
      }
    }
    sort_unique(stopover_.detoured);
    return stuck_before(stopover_.routing).empty() ? std::optional(std::move(stopover_))
                                                   : std::nullopt;
  }

 private:
  std::vector<DemandId> stuck_before(const Routing& stopover) const {
    return stuck_demands(*graph_, *from_, stopover, changed_);
  }

  std::vector<DemandId> stuck_after(const Routing& stopover,
                                    std::span<const DemandId> waiting) const {
    return stuck_demands(*graph_, stopover, *to_, waiting);
  }

  // Leaves in the stopover only the moves that are safe, and returns the others.
  std::vector<DemandId> hold_back_stuck() {
    std::vector<DemandId> all;
    for (std::vector<DemandId> stuck = stuck_before(stopover_.routing); !stuck.empty();
         stuck = stuck_before(stopover_.routing)) {
      for (const DemandId id : stuck) {
        const Route& old = (*from_)[id];
        old.routed() ? stopover_.routing.route(*network_, id, old.installed)
                     : stopover_.routing.unroute(*network_, id, old.state);
      }
      all.insert(all.end(), stuck.begin(), stuck.end());
    }
    sort_unique(all);
    return all;
  }

  // A path with room that keeps off the arcs which the demand leaves and others need.
  bool find_detour(DemandId id, const PerArc<std::uint8_t>& needed, Path& path) {
    const Route& route = stopover_.routing[id];
    const auto blocks = [&](ArcId arc) {
      return needed[arc] != 0 && (*to_)[id].footprint().share_on(arc) < 1;
    };
    const auto price = [&](ArcId arc, double share) {
      const double added = share - route.footprint().share_on(arc);
      if (added <= 0) {
        return blocks(arc) ? kNeededArcWeight : 1;
      }
      if (std::ranges::binary_search(held_, arc) ||
          stopover_.routing.load(arc) + added * route.volume > graph_->capacity(arc) * kFitRatio) {
        return kInfinity;
      }
      return blocks(arc) ? 2 * kNeededArcWeight : 1;
    };
    const auto weight = [&](ArcId arc) { return price(arc, 1); };
    const Commodity commodity = Commodity::of(network_->demands()[id], id);
    return std::ranges::any_of(route.footprint().arcs(), blocks) &&
           finder_.find(PathFinder::Query::unguided(commodity), weight, path) < kInfinity &&
           (!graph_->steers() || fitter_.fit(commodity, {price}, path) < kInfinity) &&
           !same_path(path, route.installed.way());
  }

  // Adds the one that leaves the fewest stuck.
  bool add_detour(std::span<const DemandId> stuck, std::span<const DemandId> waiting) {
    PerArc<std::uint8_t> needed(graph_->arc_count());
    for (const DemandId id : stuck) {
      const Route& route = (*to_)[id];
      route.footprint().for_each([&](ArcId arc, double share) {
        const double load = std::max(stopover_.routing.load(arc), to_->load(arc));
        const double added = share - stopover_.routing[id].footprint().share_on(arc);
        if (added > 0 && load + added * route.volume > graph_->capacity(arc) * kFitRatio) {
          needed[arc] = 1;
        }
      });
    }
    std::vector<DemandId> largest(stuck.begin(), stuck.end());
    std::ranges::stable_sort(largest, std::greater<>(),
                             [&](DemandId id) { return (*to_)[id].volume; });
    std::optional<std::pair<DemandId, Routing>> best;
    std::size_t fewest = std::numeric_limits<std::size_t>::max();
    std::size_t candidates = 0;
    Path path;
    for (auto id = largest.begin();
         id != largest.end() && candidates < kMostCandidates && !deadline_.passed(); ++id) {
      if (std::ranges::count(stopover_.detoured, *id) > 0 || !find_detour(*id, needed, path)) {
        continue;
      }
      ++candidates;
      Routing trial = stopover_.routing;
      install(check_, *id, path, trial);
      if (const std::size_t left = stuck_after(trial, waiting).size(); left < fewest) {
        fewest = left;
        best.emplace(*id, std::move(trial));
      }
    }
    if (best) {
      stopover_.detoured.push_back(best->first);
      stopover_.routing = std::move(best->second);
    }
    return best.has_value();
  }

  const Network* network_;
  const Graph* graph_;
  const Routing* from_;
  const Routing* to_;
  ArcSpan held_;
  PathCheck check_;
  PathFinder finder_;
  ListFitter fitter_;
  std::vector<DemandId> changed_;
  Stopover stopover_;
  Deadline deadline_ = Deadline().within(kDetourSeconds);
};

}  // namespace

std::optional<Stopover> find_stopover(const Network& network, const Routing& from,
                                      const Routing& to, ArcSpan held) {
  return DetourSearch(network, from, to, held).run();
}

}  // namespace fluxo

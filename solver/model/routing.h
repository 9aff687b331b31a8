#pragma once

#include <cstdint>
#include <memory>
#include <tuple>
#include <vector>

#include "solver/model/concerns.h"
#include "solver/model/installed.h"
#include "solver/model/network.h"
#include "solver/model/running_sum.h"
#include "solver/model/survival/failure_loads.h"
#include "solver/run/deadline.h"

namespace fluxo {

enum class RouteState : std::uint8_t {
  kAbsent,
  kRouted,
  kSourceDown,
  kTargetDown,
  kNoPath,
  // It has paths, and none keeps to its constraints.
  kConstraints,
  kShed
};

// What is installed for a demand and what that loads, or why it has no path.
struct Route {
  // kAbsent for a vacant slot, and for a demand that waits for repair.
  RouteState state = RouteState::kAbsent;
  // Whether it lacks the backup, or the pinned path, that the demand or the policy asks for.
  bool unprotected : 1 = false;
  bool pin_broken : 1 = false;
  // Whether a failure that is to be survived hits both its path and its backup, if only one that
  // cuts its ends apart.
  bool exposed : 1 = false;
  // Whether its backup crosses an arc with less capacity than its volume, or a drained element.
  bool backup_too_narrow : 1 = false;
  bool backup_drained : 1 = false;
  // Whether a failure has put it on a backup that has no backup itself, though another path has.
  // The next repair moves it there.
  bool awaits_reprotection : 1 = false;
  // Its one segment if that is the IGP's own route, and else none. It is kept here so that a pass
  // over all routes need not follow a pointer for each.
  ArcId igp_segment = kNone<ArcId>;
  Installed installed;
  // The demand's volume, whether it is carried or shed, and what it adds to the routing's cost.
  double volume = 0;
  double cost = 0;

  Footprint footprint() const { return installed.footprint(); }
  bool has_backup() const { return !installed.backup().empty(); }
  bool unfit_backup() const { return backup_too_narrow || backup_drained; }
  bool lacks_something() const { return unprotected || exposed || pin_broken || unfit_backup(); }
  // All that a controller is told of it besides its state and its paths.
  auto notes() const {
    return std::tuple(unprotected, pin_broken, backup_too_narrow, backup_drained);
  }
  bool routed() const { return state == RouteState::kRouted; }
  bool shed() const { return state == RouteState::kShed; }
  bool unrouted() const { return !routed() && state != RouteState::kAbsent; }
};

// A route for each demand of a network, and the loads that follow. Copies share their routes.
class Routing {
 public:
  const Route& operator[](DemandId demand) const {
    return index(demand) < routes_.size() ? routes_[index(demand)] : kAbsent;
  }
  IdRange<DemandId> slots() const { return IdRange<DemandId>(routes_.size()); }

  // Both carry the demand at its volume and costs in `network`, and as it works on its graph.
  void route(const Network& network, DemandId demand, Installed installed);
  void route(const Network& network, DemandId demand, PathView way) {
    route(network, demand, network.graph().steers() ? Installed::over_igp(way) : Installed(way));
  }
  // Whether the demand has one path, with no constraint, backup, IGP or failures to reckon with.
  bool is_plain(const Network& network, DemandId demand) const;
  // For such a demand, a quicker route() on the path that it has.
  void reweigh(const Network& network, DemandId demand);
  void mark_for_reprotection(DemandId demand);
  // Takes a demand off its path.
  void unroute(const Network& network, DemandId demand, RouteState reason);
  // Leaves it with neither a path nor a reason.
  void clear(DemandId demand) { replace(demand, {}); }

  // The graph by whose IGP its segments were last worked out. Null if that had no IGP.
  const std::shared_ptr<const Graph>& segment_graph() const { return segment_graph_; }
  // The failures for which its backups were last chosen.
  FailureKinds survives() const { return survives_; }
  // Says that all its routes are as they work on this network's graph.
  void mark_current(const Network& network);

  double load(ArcId arc) const { return index(arc) < loads_.size() ? loads_[arc].value() : 0; }
  PerArc<double> loads(const Graph& graph) const;
  bool overloads(const Graph& graph) const;
  // How many routes cross the arc, whatever their volume.
  std::size_t route_count(ArcId arc) const {
    return index(arc) < crossings_.size() ? crossings_[arc] : 0;
  }
  const Tally& tally() const { return tally_; }
  // Each takes a pass over the routes, unless there are none.
  std::vector<DemandId> shed_demands() const;
  std::vector<DemandId> awaiting_reprotection() const;
  std::vector<DemandId> steered_demands() const;
  // Sorted.
  const std::vector<DemandId>& split_demands() const { return split_; }
  // How many routes have a backup.
  std::size_t backup_count() const { return backups_; }

  // What its routes load under the graph's failures. It is false until it has been worked out, and
  // again once routes would fail over in another way. In between it follows every change.
  const FailureLoads& failure_loads() const { return failure_loads_; }
  bool lacks_failure_loads() const { return survives_.any() && !failure_loads_; }
  // Works them out if it lacks them. That takes a pass over the routes, and for segments a search
  // for each failure of each. It gives up once the deadline has passed.
  void reckon_failures(const Network& network, const Deadline& deadline = {});
  // The same, unless that would hold up a repair.
  void reckon_failures_if_quick(const Network& network);
  // Takes them from an earlier routing, if they hold for this network.
  void take_failure_loads(const Network& network, const Routing& earlier);
  void forget_failure_loads() { failure_loads_ = {}; }

  Figures figures(const Network& network, const Policy& policy) const;
  Summary summary(const Network& network, const Policy& policy, const Proof& proof = {}) const;

 private:
  static const Route kAbsent;

  void replace(DemandId demand, Route route);
  void count(const Route& route, int sign);
  template <class Test>
  std::vector<DemandId> first_with(std::size_t count, Test test) const;

  SharedVector<Route> routes_;
  PerArc<RunningSum> loads_;
  PerArc<std::uint32_t> crossings_;
  RunningSum cost_;
  RunningSum shed_volume_;
  Tally tally_;
  std::size_t backups_ = 0;
  std::vector<DemandId> split_;
  std::shared_ptr<const Graph> segment_graph_;
  FailureKinds survives_;
  FailureLoads failure_loads_;
};

struct ArcUse {
  double load = 0;
  double utilization = 0;
  // Whether the arc or one of its nodes is.
  bool down = false;
  bool drained = false;
};

ArcUse arc_use(const Network& network, const Routing& routing, ArcId arc);

// New paths for a demand. Unless they come with a backup that serves, one is chosen when the move
// is made.
struct Move {
  DemandId demand{};
  Installed to;
};

// Whether taking these paths counts as a move. Under survive, so does taking another backup.
inline bool is_move(const Routing& routing, DemandId demand, const Installed& to) {
  const Installed& from = routing[demand].installed;
  return !from.same_paths(to) || (routing.survives().any() && !to.backup().empty() &&
                                  !same_path(from.backup(), to.backup()));
}

}  // namespace fluxo

#pragma once

#include <cstdint>
#include <memory>
#include <tuple>
#include <vector>

#include "solver/model/concerns.h"
#include "solver/model/installed.h"
#include "solver/model/network.h"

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
  // Whether it lacks the backup, or the pinned path, that the demand asks for.
  bool unprotected : 1 = false;
  bool pin_broken : 1 = false;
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
  bool lacks_something() const { return unprotected || pin_broken || unfit_backup(); }
  // All that a controller is told of it besides its state and its paths.
  auto notes() const {
    return std::tuple(unprotected, pin_broken, backup_too_narrow, backup_drained);
  }
  bool routed() const { return state == RouteState::kRouted; }
  bool shed() const { return state == RouteState::kShed; }
  bool unrouted() const { return !routed() && state != RouteState::kAbsent; }
};

// A sum that terms enter and leave for as long as the daemon runs. It carries its rounding errors
// along, so that a huge term that came and went leaves no trace in the small ones.
class RunningSum {
 public:
  void add(double term);
  void remove(double term);
  double value() const { return std::max(0.0, high_ + low_); }

 private:
  void accumulate(double term);

  double high_ = 0;
  double low_ = 0;
  std::size_t terms_ = 0;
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
  void mark_for_reprotection(DemandId demand);
  // Takes a demand off its path.
  void unroute(const Network& network, DemandId demand, RouteState reason);
  // Leaves it with neither a path nor a reason.
  void clear(DemandId demand) { replace(demand, {}); }

  // The graph by whose IGP its segments were last worked out. Null if that had no IGP.
  const std::shared_ptr<const Graph>& segment_graph() const { return segment_graph_; }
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
};

struct ArcUse {
  double load = 0;
  double utilization = 0;
  // Whether the arc or one of its nodes is.
  bool down = false;
  bool drained = false;
};

ArcUse arc_use(const Network& network, const Routing& routing, ArcId arc);

// New paths for a demand. Its backup is chosen when the move is made.
struct Move {
  DemandId demand{};
  Installed to;
};

}  // namespace fluxo

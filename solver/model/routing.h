#pragma once

#include <cstdint>
#include <vector>

#include "solver/model/figures.h"
#include "solver/model/network.h"
#include "solver/model/small_path.h"

namespace fluxo {

enum class RouteState : std::uint8_t { kAbsent, kRouted, kSourceDown, kTargetDown, kNoPath };

struct Route {
  // kAbsent for a vacant slot, and for a demand that waits for repair.
  RouteState state = RouteState::kAbsent;
  SmallPath arcs;
  // What the route adds to each of its arcs' loads, and to the routing's cost.
  double volume = 0;
  double cost = 0;

  bool routed() const { return state == RouteState::kRouted; }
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

  // Puts a demand on `path`, at its volume and costs in `network`.
  void route(const Network& network, DemandId demand, PathView path);
  // Takes a demand off its path.
  void unroute(DemandId demand, RouteState state = RouteState::kAbsent);

  double load(ArcId arc) const { return index(arc) < loads_.size() ? loads_[arc].value() : 0; }
  PerArc<double> loads(const Graph& graph) const;
  // How many routes cross the arc, whatever their volume.
  std::size_t route_count(ArcId arc) const {
    return index(arc) < crossings_.size() ? crossings_[arc] : 0;
  }
  std::size_t routed_count() const { return routed_; }
  std::size_t unrouted_count() const { return unrouted_; }

  Figures figures(const Network& network, const Policy& policy) const;
  Summary summary(const Network& network, const Policy& policy, const Proof& proof = {}) const;

 private:
  static const Route kAbsent;

  void replace(DemandId demand, Route route);

  SharedVector<Route> routes_;
  PerArc<RunningSum> loads_;
  PerArc<std::uint32_t> crossings_;
  RunningSum cost_;
  std::size_t routed_ = 0;
  std::size_t unrouted_ = 0;
};

struct ArcUse {
  double load = 0;
  double utilization = 0;
  // Whether the arc or one of its nodes is.
  bool down = false;
  bool drained = false;
};

ArcUse arc_use(const Network& network, const Routing& routing, ArcId arc);

// A new path for a routed demand.
struct Move {
  DemandId demand{};
  SmallPath path;
};

// Two routings, of two networks, compared by name.
class RoutingComparison {
 public:
  // Borrows all four.
  RoutingComparison(const Network& old_network, const Routing& old_routing, const Network& network,
                    const Routing& routing)
      : old_network_(&old_network),
        old_routing_(&old_routing),
        network_(&network),
        routing_(&routing) {}

  // Each takes a demand of the new network.
  const Route& old_route(DemandId demand) const;
  bool differs(DemandId demand) const;
  // Whether it is routed in both, on different paths.
  bool moved(DemandId demand) const {
    return (*routing_)[demand].routed() && old_route(demand).routed() && differs(demand);
  }

  std::size_t count_moves() const;

 private:
  const Network* old_network_;
  const Routing* old_routing_;
  const Network* network_;
  const Routing* routing_;
};

}  // namespace fluxo

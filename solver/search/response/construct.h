#pragma once

#include "solver/model/assignment.h"
#include "solver/run/team.h"

namespace fluxo {

// Each demand's cheapest path, whatever the capacities.
class ShortestPaths {
 public:
  // Borrows the network.
  ShortestPaths(const Network& network, Team& team);

  // None if the demand has no path.
  std::optional<PathView> operator[](DemandId demand) const;

  Problem problem(const Policy& policy) const {
    return {*network_, policy, [this](DemandId demand) { return places_[demand].length > 0; }};
  }
  Assignment assignment(const Problem& problem, Team& team) const;
  // The commodities of `better`, if it is given, take their paths from that.
  Routing routing(const Assignment* better = nullptr) const;

 private:
  struct Place {
    NodeId target = kNone<NodeId>;
    std::uint32_t begin = 0;
    std::uint32_t length = 0;
  };

  const Network* network_;
  // The paths to each target, end to end.
  PerNode<ArcList> arcs_;
  IdVector<DemandId, Place> places_;
};

// Constrained shortest path first, as routers do it: each demand in turn takes the cheapest path
// that has room for it. One that finds none takes the path with the least overload.
Routing route_by_cspf(const Network& network);

// By falling priority, then by falling volume.
void sort_for_placing(const Network& network, std::vector<DemandId>& demands);

}  // namespace fluxo

#pragma once

#include <span>
#include <vector>

#include "solver/live/moves/move_limits.h"
#include "solver/model/routing.h"
#include "solver/paths/path_check.h"
#include "solver/search/response/response.h"
#include "solver/search/response/split_response.h"

namespace fluxo {

// Gives a routing's demands their best response under a policy, one at a time.
class Placer {
 public:
  // Borrows all but `demands`, which are the ones that it will be asked about.
  Placer(const Network& network, const Policy& policy, std::span<const DemandId> demands,
         Routing& routing);

  // Routes demands that have no route, in order, or notes why they cannot have one. Where the graph
  // steers, each that may follow the IGP does, whatever the load.
  void place(std::span<const DemandId> demands);
  // Finds a way for the part of each demand that has an empty path. In those that have `failed`,
  // which are sorted, the other parts keep their path and at least their share.
  void complete(std::span<const DemandId> demands, std::span<const DemandId> failed);
  // Offers better paths or shares to those that cross a crowded arc, and returns the ones that
  // moved.
  std::vector<DemandId> reconsider(std::span<const DemandId> demands,
                                   const MoveLimits& limits = {});
  // Returns steered demands to the IGP, those that lose least first, until only so many are left or
  // none may go. Returns those that moved.
  std::vector<DemandId> keep_to_max_steered(std::uint64_t most);

 private:
  void place_on_igp(std::span<const DemandId> demands);
  // find(commodity) leaves a path in path_, and says whether there is one.
  template <class Find>
  void place_by(std::span<const DemandId> demands, Find find);
  bool take_better_path(DemandId id, const MoveLimits& limits);
  bool take_better_shares(DemandId id, std::span<const Part> kept, const MoveLimits& limits);
  Response& response();
  void take(DemandId id, const Installed& paths);

  const Network* network_;
  const Policy* policy_;
  Routing* routing_;
  PathCheck check_;
  Goal goal_;
  // A flat copy of the routing's.
  PerArc<double> loads_;
  Path path_;
  // Each is made when it is first needed.
  std::optional<Response> response_;
  std::optional<SplitResponse> split_response_;
};

// Every demand on the IGP's own route, but for those that may not take it. The graph steers.
Routing route_by_igp(const Network& network, const Policy& policy);

// Whether the demand has volume, and crosses an arc that is above capacity or the policy's ceiling.
bool crosses_crowded_arc(const Graph& graph, const Policy& policy, const Routing& routing,
                         DemandId id);

}  // namespace fluxo

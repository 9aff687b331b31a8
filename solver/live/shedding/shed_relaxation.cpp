#include "solver/live/shedding/shed_relaxation.h"

#include <algorithm>

#include "solver/paths/path_check.h"

namespace fluxo {
namespace {

// Passes end once the relaxation is within this share of the shed volume.
constexpr double kShedResidual = 1e-4;
constexpr int kMostShedPasses = 60;
// Of the time left, for the passes.
constexpr double kShedPassesShare = 0.8;
// Rounding and handing over take about so many times as long as setting up.
constexpr double kShedFinishPerStart = 5;
// What is left of an arc that the other demands fill, since no arc may lose all its capacity.
constexpr double kLeastRoom = 1e-4;

// What the demands that are no commodities leave of each arc.
PerArc<double> room_for(const Problem& problem, const Routing& routing) {
  const Graph& graph = problem.graph();
  PerArc<double> room(graph.arc_count());
  for (const DemandId id : routing.slots()) {
    if (problem.commodity(id) == kNone<CommodityId>) {
      routing[id].footprint().add_to(room, -routing[id].volume);
    }
  }
  for (const ArcId arc : graph.arcs()) {
    room[arc] = std::max(kLeastRoom * graph.capacity(arc), graph.capacity(arc) + room[arc]);
  }
  return room;
}

}  // namespace

ShedRelaxation::ShedRelaxation(const Network& network, const Policy& policy, const Routing& routing,
                               const std::function<bool(DemandId)>& free, Team& team)
    : routing_(routing),
      whole_(network, policy,
             [&](DemandId id) {
               return free(id) && (routing[id].shed() || !routing[id].footprint().empty());
             }),
      problem_(whole_, room_for(whole_, routing)),
      assignment_(problem_, routing, team),
      team_(&team),
      finish_seconds_(kShedFinishPerStart * seconds_since(begin_)) {}

bool ShedRelaxation::solve(const std::function<double(DemandId)>& price_of, double cost_share,
                           const Deadline& deadline) {
  const Deadline end = deadline.earlier_by(finish_seconds_).share(kShedPassesShare);
  if (problem_.size() == 0 || end.passed()) {
    return false;
  }
  ShedPrices prices(problem_.size());
  double shed = 0;
  for (const CommodityId id : problem_.commodities()) {
    prices[id] = price_of(problem_.demand(id));
    shed += assignment_[id].empty() ? problem_[id].volume : 0;
  }
  const double cost = assignment_.cost();
  Relaxation& relaxation = relaxation_.emplace(assignment_, cost > 0 ? cost_share * shed / cost : 0,
                                               std::move(prices), *team_);
  for (int pass = 0;
       pass < kMostShedPasses && !end.passed() && relaxation.residual() > kShedResidual * shed;
       ++pass) {
    relaxation.pass(end);
  }
  return relaxation.bound().has_value();
}

Routing ShedRelaxation::rounded(const Deadline& deadline) {
  const Assignment start = assignment_;
  relaxation_.value().round(assignment_, deadline.earlier_by(finish_seconds_));
  Routing routing = routing_;
  const Network& network = problem_.network();
  PathCheck check(network);
  for (const CommodityId id : problem_.commodities()) {
    const DemandId demand = problem_.demand(id);
    if (!same_path(assignment_[id], start[id]) || routing_[demand].installed.split()) {
      assignment_[id].empty() ? routing.unroute(network, demand, RouteState::kShed)
                              : install(check, demand, assignment_.installed(demand), routing);
    }
  }
  return routing;
}

}  // namespace fluxo

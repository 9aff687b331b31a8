#include "tests/bench/hprr.h"

#include <algorithm>
#include <cmath>

#include "solver/paths/path_finder.h"
#include "solver/search/response/construct.h"

namespace fluxo::bench {
namespace {

// The paper's settings.
constexpr int kPasses = 3;
constexpr double kSteepness = 66.4;
constexpr double kAim = 0.95;
// Keeps a sum of weights finite.
constexpr double kLargestExponent = 600;

}  // namespace

Routing route_by_hprr(const Network& network) {
  const Graph& graph = network.graph();
  Routing routing = route_by_cspf(network);
  PerArc<double> loads = routing.loads(graph);
  PathFinder finder(graph, {});
  Path path;
  const auto reroute = [&](DemandId id, const Demand& demand) {
    if (demand.volume == 0 || routing[id].installed.path().empty()) {
      return;
    }
    const auto carry = [&](double volume) {
      for (const ArcId arc : routing[id].installed.path()) {
        loads[arc] += volume;
      }
    };
    const auto utilization = [&](ArcId arc) {
      return (loads[arc] + demand.volume) / graph.capacity(arc);
    };
    const auto peak_of = [&](PathView arcs) {
      return utilization(std::ranges::max(arcs, {}, utilization));
    };
    carry(-demand.volume);
    const double peak = peak_of(routing[id].installed.path());
    const auto weight = [&](ArcId arc) {
      return std::exp(
          std::min(kLargestExponent, kSteepness * (utilization(arc) / (kAim * peak) - 1)));
    };
    if (finder.find({demand.source, demand.target, kInfinity, false}, weight, path) < kInfinity &&
        peak_of(path) < peak) {
      routing.route(network, id, path);
    }
    carry(demand.volume);
  };
  for (int pass = 0; pass < kPasses; ++pass) {
    network.demands().for_each(reroute);
  }
  return routing;
}

}  // namespace fluxo::bench

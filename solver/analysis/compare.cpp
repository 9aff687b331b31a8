#include "solver/analysis/compare.h"

#include <algorithm>
#include <cmath>

#include "solver/analysis/headroom.h"
#include "solver/model/igp/encoding.h"
#include "solver/model/limits.h"
#include "solver/model/network_editor.h"
#include "solver/search/response/construct.h"

namespace fluxo {
namespace {

// The bisection for CSPF's growth ends once its two factors differ by less than this ratio.
constexpr double kCloseGrowth = 1.001;
// Where Fluxo's bound says nothing of CSPF, that is sought up to so many times Fluxo's growth.
constexpr double kMostCspfGrowth = 8;

double mean_delay(const Situation& situation) {
  double weighted = 0;
  situation.network.arcs().for_each(
      [&](ArcId id, const Arc& arc) { weighted += situation.routing.load(id) * arc.delay_ms; });
  double volume = 0;
  for (const DemandId id : situation.routing.slots()) {
    volume += situation.routing[id].routed() ? situation.routing[id].volume : 0;
  }
  return volume > 0 ? weighted / volume : 0;
}

std::optional<Failure> worst_link_failure(const Situation& situation, const SolveOptions& options) {
  const FailureSweep sweep =
      sweep_failures(situation, {.scope = {{FailureKind::kLink}}, .threads = options.threads})
          .value();
  const auto worst = std::ranges::max_element(
      sweep.failures, {}, [](const Failure& failure) { return failure.summary.max_utilization; });
  return worst == sweep.failures.end() ? std::nullopt : std::optional(*worst);
}

// `with_igp` is the situation's graph, with an IGP.
void count_segments(const Situation& situation, const Graph& with_igp, Contestant& contestant) {
  Path list;
  for (const DemandId id : situation.routing.slots()) {
    const Installed& installed = situation.routing[id].installed;
    bool steered = installed.split() || installed.steered();
    std::size_t most = installed.segments().size();
    for (const Part& part : installed.by_igp() ? std::vector<Part>() : installed.parts()) {
      encode(with_igp, part.arcs, list);
      steered = steered || is_steered(list);
      most = std::max(most, list.size());
    }
    contestant.steered_demands += steered ? 1U : 0U;
    contestant.most_segments = std::max(contestant.most_segments, steered ? most : 0);
  }
}

Contestant contestant_of(const Situation& situation, const Graph& with_igp,
                         const SolveOptions& options) {
  Contestant contestant{.summary = situation.summary,
                        .mean_delay_ms = mean_delay(situation),
                        .worst_failure = worst_link_failure(situation, options)};
  count_segments(situation, with_igp, contestant);
  return contestant;
}

// CSPF routes each factor from cold. It is greedy, so a factor above one that fails might still
// fit.
double growth_of_cspf(const Situation& cspf, double most) {
  // A capacity that shrinks stands for volumes that grow, and takes no pass over the demands.
  const auto fits = [&](double factor) {
    NetworkEditor editor(cspf.network);
    cspf.network.arcs().for_each([&](ArcId, const Arc& arc) {
      const double capacity =
          std::clamp(arc.capacity / factor, kSmallestQuantity, kLargestQuantity);
      editor(UpdateArc{{.name = arc.name, .capacity = arc.capacity > 0 ? capacity : 0}});
    });
    const Network network = std::move(editor).finish().network;
    return !route_by_cspf(network).overloads(network.graph());
  };
  // While the cheapest paths fit, CSPF takes those.
  const double cheapest_peak =
      solve(cspf.network, {}, {.method = Method::kShortestPath}).summary.max_utilization;
  double low = std::max(1 / cheapest_peak, cspf.summary.fits() ? 1.0 : 0.0);
  for (double high = most; high > low * kCloseGrowth;) {
    const double middle = std::sqrt(low * high);
    (fits(middle) ? low : high) = middle;
  }
  return low;
}

}  // namespace

Comparison compare(const Situation& situation, const SolveOptions& options) {
  const Scenario spreading{.policy = {.on_overload = OverloadAction::kSpread}};
  Situation fluxo =
      situation.policy.sheds() ? immediately_after(situation, spreading).situation : situation;
  const Policy policy{.congestion = fluxo.policy.congestion};
  const Situation igp = solved(fluxo.network, policy, {.method = Method::kIgp});
  const Situation cspf = solved(fluxo.network, policy, {.method = Method::kCspf});
  Situation intact = fluxo;
  intact.policy = fluxo.policy.intact();
  const Headroom headroom = find_headroom(intact, {.count = 0}, options);
  const Graph& with_igp = igp.network.graph();
  Comparison comparison{contestant_of(igp, with_igp, options),
                        contestant_of(cspf, with_igp, options),
                        contestant_of(fluxo, with_igp, options)};
  if (igp.summary.max_utilization > 0) {
    comparison.igp.growth = 1 / igp.summary.max_utilization;
  }
  if (const auto growth = headroom.ceiling ? headroom.growth_to_capacity : headroom.growth) {
    comparison.fluxo.growth = growth->found;
    comparison.cspf.growth =
        growth_of_cspf(cspf, fluxo.network.graph().igp() == nullptr && growth->limit
                                 ? *growth->limit
                                 : kMostCspfGrowth * growth->found);
  }
  return comparison;
}

}  // namespace fluxo

#include "solver/analysis/survival_headroom.h"

#include "solver/survival/ceilings.h"
#include "solver/survival/survival_search.h"

namespace fluxo {
namespace {

// Of the limits, for the search without upgrades.
constexpr double kFirstSurvivalShare = 0.5;
// An arc binds if its own growth is within this share of the network's.
constexpr double kNearlyBinding = 1e-3;

class GrowthSearch {
 public:
  explicit GrowthSearch(const Policy& policy)
      : policy_(updated(policy, {.objective = Objective::kWorstUtilization})),
        ceilings_(Ceilings::of(policy)) {}

  double ceiling() const { return ceilings_.failed; }

  // The factor at which the arc reaches a ceiling, and how it then stands.
  std::pair<double, Bottleneck> reach(const Network& network, const Routing& routing,
                                      ArcId arc) const {
    const double capacity = network.graph().capacity(arc);
    const Ceilings::Need need = ceilings_.need_of(routing, arc);
    if (need.load <= 0 || capacity == 0) {
      return {kInfinity, {arc}};
    }
    return {capacity / need.capacity,
            {.arc = arc, .utilization = need.load / capacity, .failure = need.failure}};
  }

  double growth_of(const Network& network, const Routing& routing) const {
    double growth = kInfinity;
    for (const ArcId arc : network.graph().arcs()) {
      growth = std::min(growth, reach(network, routing, arc).first);
    }
    return growth;
  }

  // Leaves the routing that grows most, and returns how often each arc was in its way.
  PerArc<double> improve(const Network& network, Routing& routing, const SolveOptions& options,
                         Growth& growth) const {
    Team team(options.threads);
    const SurvivalTerms terms{.seed = options.seed,
                              .stop_when_settled = options.stop_when_settled,
                              .intact_share = ceilings_.intact / ceilings_.failed};
    SurvivalResult found =
        search_for_survival(network, policy_, std::move(routing), terms, team, options.budget());
    routing = std::move(found.routing);
    growth = {growth_of(network, routing)};
    if (policy_.only_igp()) {
      growth.limit = growth.found;
    } else if (found.proof.least_worst > 0) {
      growth.limit = std::max(growth.found, ceilings_.failed / found.proof.least_worst);
    }
    return std::move(found.blame);
  }

 private:
  Policy policy_;
  Ceilings ceilings_;
};

}  // namespace

void find_headroom_to_survive(Situation all, const Upgrades& upgrades, const SolveOptions& options,
                              Headroom& headroom) {
  const Clock::time_point begin = Clock::now();
  const GrowthSearch search(all.policy);
  headroom.failure_ceiling = search.ceiling();
  all.routing.reckon_failures(all.network);
  headroom.growth_as_routed = search.growth_of(all.network, all.routing);
  Growth& growth = headroom.growth.emplace();
  const PerArc<double> blame =
      search.improve(all.network, all.routing,
                     options.share(upgrades.count > 0 ? kFirstSurvivalShare : 1), growth);

  for (const ArcId arc : all.network.graph().arcs()) {
    if (auto [own, bottleneck] = search.reach(all.network, all.routing, arc);
        own <= growth.found * (1 + kNearlyBinding)) {
      bottleneck.utilization *= growth.found;
      headroom.bottlenecks.push_back(bottleneck);
    }
  }
  std::ranges::stable_sort(headroom.bottlenecks, std::greater<>(), [&](const Bottleneck& one) {
    return std::pair(blame[one.arc], one.utilization);
  });
  const std::size_t count = std::min(upgrades.count, headroom.bottlenecks.size());
  for (std::size_t i = 0; i < count && !options.stop.stop_requested(); ++i) {
    Bottleneck& bottleneck = headroom.bottlenecks[i];
    Routing routing = all.routing;
    search.improve(with_upgrade(all.network, upgrades, bottleneck), routing,
                   options.left_since(begin).share(1 / static_cast<double>(count - i)),
                   bottleneck.upgraded.emplace());
  }
}

}  // namespace fluxo

#include "solver/analysis/headroom.h"

#include <algorithm>
#include <cmath>

#include "solver/analysis/survival_headroom.h"
#include "solver/bound/relaxation.h"
#include "solver/live/repair/repair.h"
#include "solver/live/splitting/split_search.h"
#include "solver/model/constraints.h"
#include "solver/model/limits.h"
#include "solver/model/network_editor.h"
#include "solver/search/strategy/search.h"

namespace fluxo {
namespace {

// Of the limits, for the search without upgrades; and of a search's, for refining the prices.
constexpr double kFirstSearchShare = 0.4;
constexpr double kPricingShare = 0.2;
// Of a search's, for choosing the shares of demands that may split.
constexpr double kSplitsShare = 0.7;
constexpr int kMostPricingPasses = 100;
// The prices are fine once the bound may rise by only this share.
constexpr double kFinePrices = 1e-5;
// Prices are rounded to this share of the highest. The relaxation does not settle them more finely,
// and the arcs of one cut should rank alike.
constexpr double kPriceStep = 0.02;
// Near enough for planning, unless the search is told to use its time.
constexpr double kNearLeastPeak = 1e-3;

// The start, with the splits that lower its peak.
Routing with_splits(const Network& network, const Policy& policy, Routing start,
                    const SolveOptions& options, Team& team) {
  if (!may_split(policy, network.demands())) {
    return start;
  }
  Budget budget = options.share(kSplitsShare).budget();
  return search_splits(network, policy, start, options.seed, team, budget).routing;
}

// The least peak of one network. Growth is its inverse.
class PeakSearch {
 public:
  PeakSearch(const Network& network, const Policy& policy, const Routing& start,
             const WarmStart& warm_start, const SolveOptions& options, Team& team)
      : start_(with_splits(network, policy, start, options, team)),
        problem_(network, policy, start_),
        search_(Assignment(problem_, start_, team), policy, team, options.seed, warm_start) {
    Budget budget = options.left_since(begin_).budget();
    const auto done = [&] {
      const double gap = search_.summary().gap().value_or(1);
      return options.stop_when_settled ? gap <= kNearLeastPeak || search_.settled()
                                       : gap <= kClosedGap;
    };
    while (!budget.exhausted() && !done()) {
      search_.step(budget);
      options.report(search_.summary());
    }
  }

  const Search& search() const { return search_; }

  Growth growth(double least_peak = 0) const {
    const Summary summary = search_.summary();
    const double bound =
        std::min(summary.max_utilization, std::max(least_peak, summary.lower_bound.value_or(0)));
    return {1 / summary.max_utilization, bound > 0 ? std::optional(1 / bound) : std::nullopt};
  }

 private:
  Clock::time_point begin_ = Clock::now();
  Routing start_;
  Problem problem_;
  Search search_;
};

// The search leaves the prices once they are good enough for itself.
void refine_prices(Relaxation& relaxation, const Deadline& deadline) {
  for (int pass = 0; pass < kMostPricingPasses && !deadline.passed() &&
                     relaxation.residual() > kFinePrices * relaxation.bound().value_or(0) *
                                                 relaxation.supply(relaxation.prices());
       ++pass) {
    relaxation.pass(deadline);
  }
}

std::vector<Bottleneck> bottlenecks_of(const Assignment& best, const Relaxation& relaxation,
                                       double growth) {
  const Graph& graph = best.problem().graph();
  const PerArc<double>& prices = relaxation.prices();
  const double step = kPriceStep * std::ranges::max(prices);
  const double worth = relaxation.supply(prices);
  std::vector<Bottleneck> bottlenecks;
  for (const ArcId arc : graph.arcs()) {
    const double utilization =
        graph.usable(arc) ? growth * best.loads()[arc] / graph.capacity(arc) : 0;
    const double price = relaxation.bound() && step > 0 ? step * std::round(prices[arc] / step) : 0;
    if (price > 0 || utilization * kFitRatio >= 1) {
      bottlenecks.push_back({arc, utilization, price > 0 ? growth * price / worth : 0});
    }
  }
  std::ranges::stable_sort(bottlenecks, std::greater<>(), [&](const Bottleneck& one) {
    return std::pair(one.price, graph.capacity(one.arc));
  });
  return bottlenecks;
}

// The dearest arcs. Prices take it that demands split, so a full arc that has none may bind as
// well.
std::vector<Bottleneck*> worth_trying(std::vector<Bottleneck>& bottlenecks, std::size_t count) {
  std::vector<Bottleneck*> tried;
  for (Bottleneck& bottleneck : std::span(bottlenecks).first(std::min(count, bottlenecks.size()))) {
    tried.push_back(&bottleneck);
  }
  const auto fullest = std::ranges::max_element(bottlenecks, {}, &Bottleneck::utilization);
  if (!tried.empty() && fullest->price == 0 && std::ranges::count(tried, &*fullest) == 0) {
    tried.push_back(&*fullest);
  }
  return tried;
}

void search_for_growth(Situation all, const Upgrades& upgrades, const SolveOptions& options,
                       Headroom& headroom) {
  const Clock::time_point begin = Clock::now();
  Team team(options.threads);
  const SolveOptions first = options.share(upgrades.count > 0 ? kFirstSearchShare : 1);
  const Policy policy{.objective = Objective::kMaxUtilization,
                      .max_paths = all.policy.max_paths,
                      .segments = all.policy.segments,
                      .max_steered = all.policy.max_steered};
  const PeakSearch least(all.network, policy, all.routing, {}, first.share(1 - kPricingShare),
                         team);
  const Assignment& best = least.search().best();
  const WarmStart warm_start = least.search().warm_start();
  Relaxation relaxation(best, peak_goal(kFitRatio), ArcPrices::Limit::kFloating, false, team);
  relaxation.resume(warm_start.peak_prices);
  refine_prices(relaxation, first.left_since(begin).budget().deadline);
  headroom.growth = least.growth(relaxation.bound().value_or(0));
  headroom.bottlenecks = bottlenecks_of(best, relaxation, headroom.growth->found);

  make_moves(all.network, best.moves_from(all.routing), all.routing);
  const std::vector<Bottleneck*> tried = worth_trying(headroom.bottlenecks, upgrades.count);
  for (std::size_t i = 0; i < tried.size() && !options.stop.stop_requested(); ++i) {
    const Network upgraded = with_upgrade(all.network, upgrades, *tried[i]);
    const SolveOptions own =
        options.left_since(begin).share(1 / static_cast<double>(tried.size() - i));
    tried[i]->upgraded = PeakSearch(upgraded, policy, all.routing, warm_start, own, team).growth();
  }
}

// The IGP's routes depend on neither volumes nor capacities, so its growth is exact.
void measure_igp(const Situation& igp, const Upgrades& upgrades, Headroom& headroom) {
  const Graph& graph = igp.network.graph();
  const double growth = 1 / igp.summary.max_utilization;
  headroom.growth = {growth, growth};
  double next_utilization = 0;
  for (const ArcId arc : graph.arcs()) {
    const double utilization =
        graph.usable(arc) ? growth * igp.routing.load(arc) / graph.capacity(arc) : 0;
    if (utilization * kFitRatio >= 1) {
      headroom.bottlenecks.push_back({arc, utilization});
    } else {
      next_utilization = std::max(next_utilization, utilization);
    }
  }
  // Where several arcs bind, more capacity on one gains nothing.
  const bool alone = headroom.bottlenecks.size() == 1;
  const double upgraded =
      alone ? growth / std::max(next_utilization, 1 / (1 + upgrades.share)) : growth;
  std::size_t listed = 0;
  for (Bottleneck& bottleneck : headroom.bottlenecks) {
    const double capacity = graph.capacity(bottleneck.arc);
    bottleneck.price = alone ? growth / capacity : 0;
    if (listed++ < upgrades.count) {
      bottleneck.added_capacity = upgrades.share * capacity;
      bottleneck.upgraded = {upgraded, upgraded};
    }
  }
}

// All loads are in proportion to the factor, so the best routing is the same under any ceiling.
void lower_to_ceiling(double ceiling, Headroom& headroom) {
  const auto lower = [&](Growth& growth) {
    growth.found *= ceiling;
    growth.limit = growth.limit ? std::optional(*growth.limit * ceiling) : std::nullopt;
  };
  headroom.growth_to_capacity = headroom.growth;
  lower(*headroom.growth);
  *headroom.growth_as_routed *= ceiling;
  for (Bottleneck& bottleneck : headroom.bottlenecks) {
    bottleneck.utilization *= ceiling;
    bottleneck.price *= ceiling;
    if (bottleneck.upgraded) {
      lower(*bottleneck.upgraded);
    }
  }
}

}  // namespace

Network with_upgrade(const Network& network, const Upgrades& upgrades, Bottleneck& bottleneck) {
  const Arc& arc = network.arcs()[bottleneck.arc];
  const double capacity = std::min(arc.capacity * (1 + upgrades.share), kLargestQuantity);
  bottleneck.added_capacity = capacity - arc.capacity;
  const std::vector<Change> changes{UpdateArc{{.name = arc.name, .capacity = capacity}}};
  return apply_changes(network, changes).network;
}

Headroom find_headroom(const Situation& situation, const Upgrades& upgrades,
                       const SolveOptions& options, PolicyUpdate edits) {
  checked_between("upgrades", static_cast<double>(upgrades.count), 0, Upgrades::kMost);
  checked_between("upgrade_share", upgrades.share, 1e-6, 1e6);
  const Clock::time_point begin = Clock::now();
  edits.on_overload = OverloadAction::kSpread;
  edits.objective = Objective::kCost;
  edits.congestion_ceiling.emplace();
  if (edits.survive && !edits.survive->any() && !edits.failure_ceiling) {
    edits.failure_ceiling.emplace();
  }
  Situation all = immediately_after(situation, {.policy = std::move(edits)}).situation;
  Headroom headroom{.network = all.network,
                    .ceiling = all.policy.utilization_ceiling,
                    .unrouted_demands = all.summary.unrouted_demands};
  if (all.summary.max_utilization == 0) {
    return headroom;
  }
  if (all.policy.survive.any()) {
    find_headroom_to_survive(std::move(all), upgrades, options.left_since(begin), headroom);
    return headroom;
  }
  headroom.growth_as_routed = 1 / all.summary.max_utilization;

  if (all.policy.only_igp()) {
    measure_igp(all, upgrades, headroom);
  } else {
    search_for_growth(std::move(all), upgrades, options.left_since(begin), headroom);
  }
  if (headroom.ceiling) {
    lower_to_ceiling(*headroom.ceiling, headroom);
  }
  return headroom;
}

}  // namespace fluxo

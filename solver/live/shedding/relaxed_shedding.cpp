#include "solver/live/shedding/relaxed_shedding.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "solver/live/shedding/shed_relaxation.h"

namespace fluxo {
namespace {

// To shed a unit costs so many times as much as one of the next rank down. It must outweigh the
// units of that rank which would fit in its place, one for each full arc on its path.
constexpr double kPricePerRank = 8;
// Prices that are further apart would not settle, so ranks further down all have the same.
constexpr std::size_t kMostPricedRanks = 4;
// Cost breaks ties.
constexpr double kCostToShedding = 3e-3;
// Each turn settles one rank, and the last all that are left. The first are the largest and count
// most, so each gets this share of the time that is left.
constexpr std::size_t kMostRankTurns = 8;
constexpr double kTurnShare = 0.5;
// What rounding upsets at one rank costs the next several times as much. So a turn solves the
// relaxation again for the smallest demands, so many of all, with the others as they have come out.
constexpr std::array kSmallestShares{0.9, 0.8};

double volume_above_share(const Routing& routing, double share) {
  std::vector<double> volumes;
  for (const DemandId id : routing.slots()) {
    if (routing[id].volume > 0) {
      volumes.push_back(routing[id].volume);
    }
  }
  const auto at =
      volumes.begin() + static_cast<std::ptrdiff_t>(share * static_cast<double>(volumes.size()));
  std::ranges::nth_element(volumes, at);
  return *at;
}

// Ends the slight overload that rounding leaves. shed_to_fit() might shed a large demand for that,
// and fill its place with others that displace several times as much.
void shed_the_smallest(const Network& network, const Claims& claims, Routing& routing) {
  const Graph& graph = network.graph();
  PerArc<double> excess = routing.loads(graph);
  for (const ArcId arc : graph.arcs()) {
    excess[arc] -= graph.capacity(arc);
  }
  const auto crowds = [&](DemandId id) {
    return std::ranges::any_of(routing[id].footprint().arcs(), [&](ArcId arc) {
      return excess[arc] > (kFitRatio - 1) * graph.capacity(arc);
    });
  };
  std::vector<std::tuple<std::int64_t, double, DemandId>> weakest;
  for (const DemandId id : routing.slots()) {
    if (routing[id].volume > 0 && crowds(id)) {
      weakest.emplace_back(claims.rank(id), routing[id].volume, id);
    }
  }
  std::ranges::sort(weakest);
  for (const auto& [rank, volume, id] : weakest) {
    if (crowds(id)) {
      routing[id].footprint().add_to(excess, -volume);
      routing.unroute(network, id, RouteState::kShed);
    }
  }
}

}  // namespace

std::vector<std::int64_t> RelaxedShedding::open_ranks(const Routing& routing,
                                                      std::optional<std::int64_t> kept) const {
  std::map<std::int64_t, bool, std::greater<>> sheds;
  for (const DemandId id : routing.slots()) {
    if (routing[id].volume > 0 && (routing[id].shed() || routing[id].routed())) {
      sheds[claims_->rank(id)] |= routing[id].shed();
    }
  }
  std::vector<std::int64_t> ranks;
  for (const auto& [rank, shed] : sheds) {
    if ((!kept || rank < *kept) && (shed || !ranks.empty())) {
      ranks.push_back(rank);
    }
  }
  return ranks;
}

std::optional<Routing> RelaxedShedding::turn(const Routing& start, std::optional<std::int64_t> kept,
                                             std::span<const std::int64_t> ranks,
                                             const Deadline& deadline) {
  const std::span priced = ranks.first(std::min(ranks.size(), kMostPricedRanks));
  const auto price_of = [&](DemandId id) {
    const auto lower = std::ranges::upper_bound(priced, claims_->rank(id), std::greater<>());
    return std::pow(kPricePerRank, static_cast<double>(priced.end() - lower));
  };
  const auto solved = [&](const Routing& from, double largest) -> std::optional<Routing> {
    const auto free = [&](DemandId id) {
      return (!kept || claims_->rank(id) < *kept) && from[id].volume <= largest;
    };
    ShedRelaxation relaxation(*network_, *policy_, from, free, *team_);
    if (!relaxation.solve(price_of, kCostToShedding, deadline)) {
      return std::nullopt;
    }
    if (largest == kInfinity && claims_->all_equal()) {
      least_shed_ = relaxation.least_shed(deadline);
    }
    return relaxation.rounded(deadline);
  };
  std::optional<Routing> found = solved(start, kInfinity);
  for (const double share : kSmallestShares) {
    if (found && !deadline.passed()) {
      found = solved(*found, volume_above_share(start, share)).value_or(*found);
    }
  }
  return found;
}

std::optional<Routing> RelaxedShedding::improve(const Routing& start,
                                                std::optional<std::int64_t> kept,
                                                const Deadline& deadline) {
  const std::vector<DemandId> newcomers =
      claims_->favours_incumbents() ? start.shed_demands() : std::vector<DemandId>();
  std::optional<Routing> best;
  std::vector<std::int64_t> ranks = open_ranks(start, kept);
  for (std::size_t left = kMostRankTurns; left > 0 && !ranks.empty() && !deadline.passed();
       --left) {
    std::optional<Routing> found =
        turn(best.value_or(start), kept, ranks,
             deadline.share(std::min(ranks.size(), left) > 1 ? kTurnShare : 1));
    if (!found) {
      break;
    }
    shed_the_smallest(*network_, *claims_, *found);
    shed_to_fit(*network_, *policy_, newcomers, *found, deadline);
    ranks = open_ranks(*found, kept);
    if (!ranks.empty()) {
      kept = ranks.front();
      ranks = open_ranks(*found, kept);
    }
    best = std::move(found);
  }
  return best;
}

double RelaxedShedding::least_shed(const Routing& start, const Deadline& deadline) {
  if (!deadline.passed()) {
    ShedRelaxation relaxation(*network_, *policy_, start, [](DemandId) { return true; }, *team_);
    if (relaxation.solve([](DemandId) { return 1.0; }, 0, deadline)) {
      least_shed_ = std::max(least_shed_, relaxation.least_shed(deadline));
    }
  }
  return least_shed_;
}

}  // namespace fluxo

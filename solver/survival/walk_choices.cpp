// Which demand a SurvivalWalk looks at next.

#include "solver/survival/survival_walk.h"

namespace fluxo {
namespace {

// Samples drawn, for each demand that is wanted, before it looks through all of them.
constexpr std::size_t kSamplesPerLoader = 12;

}  // namespace

// Whether the limits on moves and steering leave it any other route.
bool SurvivalWalk::is_free(CommodityId id) const {
  const std::optional<std::uint64_t>& most_steered = problem_->policy.max_steered;
  return (problem_->limits.allows(moved_ + 1) || !is_origin(id, RouteView::of(routes_[id]))) &&
         (!most_steered || steered_ < *most_steered || routes_[id].steered());
}

// Those that load a case cross its arc, or are hit by its failure.
std::optional<CommodityId> SurvivalWalk::pick_loader(const Case& hot) {
  const ArcSpan failed = hot.failure != kNone<FailureId>
                             ? ArcSpan((*problem_->graph().failures())[hot.failure].arcs)
                             : ArcSpan();
  const auto volume = [&](CommodityId id) { return problem_->commodities[id].volume; };
  const auto loads = [&](CommodityId id) {
    return volume(id) > 0 && is_free(id) && table_.loads(RouteView::of(routes_[id]), hot);
  };
  std::optional<CommodityId> picked;
  std::size_t wanted = 1 + static_cast<std::size_t>(random_.uniform() * (1 + greed_));
  for (std::size_t left = kSamplesPerLoader * wanted; left > 0 && wanted > 0; --left) {
    const bool crossing = failed.empty() || random_.chance(0.5);
    const std::vector<CommodityId>& users = users_[crossing ? hot.arc : random_.pick(failed)];
    if (users.empty()) {
      continue;
    }
    if (const CommodityId id = random_.pick(users); loads(id)) {
      picked = picked && volume(*picked) >= volume(id) ? picked : id;
      --wanted;
    }
  }
  if (picked) {
    return picked;
  }
  std::size_t seen = 0;
  const auto look_through = [&](ArcId arc) {
    for (const CommodityId id : users_[arc]) {
      picked = loads(id) && random_.below(++seen) == 0 ? id : picked;
    }
  };
  look_through(hot.arc);
  std::ranges::for_each(failed, look_through);
  return picked;
}

CommodityId SurvivalWalk::pick_any() {
  const auto one = id_at<CommodityId>(random_.below(routes_.size()));
  const auto other = id_at<CommodityId>(random_.below(routes_.size()));
  const auto claim = [&](CommodityId id) {
    return std::pair(routes_[id].steered(), problem_->commodities[id].volume);
  };
  return claim(one) >= claim(other) ? one : other;
}

// Takes back one move, or one steering, if those are used up. Small demands go first.
bool SurvivalWalk::make_way() {
  const bool moves = !problem_->limits.allows(moved_ + 1);
  const bool steering = steered_ >= problem_->policy.max_steered.value_or(steered_ + 1);
  if (!moves && !steering) {
    return false;
  }
  std::optional<CommodityId> picked;
  double lowest = kInfinity;
  for (const CommodityId id : routes_.ids()) {
    if (moves ? !is_origin(id, RouteView::of(routes_[id])) : routes_[id].steered()) {
      const double draw = problem_->commodities[id].volume * random_.exponential();
      picked = draw < lowest ? id : picked;
      lowest = std::min(lowest, draw);
    }
  }
  std::optional<Installed> freed;
  const OfferRoute take = [&](const RouteView& route) {
    if (allows(*picked, route) && losses_of(*picked, route) <= losses_[*picked]) {
      freed = Installed::of(problem_->graph(), way_of(route)).with_backup(route.backup);
    }
    return true;
  };
  if (picked) {
    moves ? take(RouteView::of(problem_->origins[*picked])) : lists_->offer_igp(*picked, take);
  }
  if (freed) {
    replace(*picked, std::move(*freed));
    table_.refresh();
  }
  return freed.has_value();
}

}  // namespace fluxo

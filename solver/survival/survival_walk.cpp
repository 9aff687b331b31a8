#include "solver/survival/survival_walk.h"

#include "solver/model/change.h"
#include "solver/model/constraints.h"

namespace fluxo {
namespace {

// A kick that fails raises its case's weight by this factor. Every so many kicks, all weights go a
// share of the way back, so that the walk forgets the cases that no longer bind.
constexpr double kWeightRise = 1.05;
constexpr std::uint64_t kKicksPerRelaxing = 200;
constexpr double kRelaxedShare = 0.1;
// While kicks succeed, large demands go first, so that few have to move: if moves are free, if they
// have a price, and if they have a limit. The greed falls by a factor with each kick that fails.
constexpr double kFreeGreed = 1;
constexpr double kPricedGreed = 12;
constexpr double kLimitedGreed = 200;
constexpr double kGreedFall = 0.9;
// Once the moves or the steering are used up, a kick frees one with this chance.
constexpr double kMakeWayChance = 0.03;
// What a hop of a backup, and a segment of a list, add to the value of a unit of volume.
constexpr double kSlightLength = 1e-5;
// Ratings that differ by less than this share are equal.
constexpr double kEqualRatings = 1e-11;

double most_greed(const SurvivalProblem& problem) {
  if (problem.limits.max_moves || problem.policy.max_steered) {
    return kLimitedGreed;
  }
  return problem.move_toll > 0 || problem.graph().steers() ? kPricedGreed : kFreeGreed;
}

}  // namespace

SurvivalWalk::SurvivalWalk(const SurvivalProblem& problem, Random random)
    : problem_(&problem),
      random_(random),
      table_(problem.graph(), problem.start, problem.most_loads, problem.level,
             problem.intact_share),
      routes_(problem.origins),
      losses_(routes_.size()),
      users_(problem.graph().arc_count()),
      kept_(routes_),
      greed_(most_greed(problem)),
      arc_blame_(problem.graph().arc_count()),
      failure_blame_(problem.graph().failures() != nullptr ? problem.graph().failures()->size()
                                                           : 0) {
  if (problem.graph().steers()) {
    lists_.emplace(problem, random_);
  } else {
    paths_.emplace(problem, table_, random_);
  }
  for (const CommodityId id : routes_.ids()) {
    count(id, 1);
    for (const ArcId arc : routes_[id].footprint().arcs()) {
      users_[arc].push_back(id);
    }
  }
}

void SurvivalWalk::set_bearing(const Bearing& bearing) {
  bearing_ = bearing;
  table_.set_limits(bearing.limits);
  if (paths_) {
    paths_->set_excess_price(bearing.excess_price);
  }
}

Standing SurvivalWalk::standing() const {
  Standing standing{
      .unprotected = unprotected_, .value = route_values_.value(), .backups = backups_.value()};
  for (const ArcId arc : users_.ids()) {
    if (const CaseTable::Row& row = table_[arc]; row.capacity > 0) {
      standing.overloaded = standing.overloaded || row.load > row.most_load;
      standing.worst = std::max(standing.worst, row.top / row.capacity);
      standing.excess += row.excess;
      standing.peak = std::max(standing.peak, row.load / row.capacity);
      standing.value += problem_->arc_value(row.load, row.capacity);
    }
  }
  return standing;
}

bool SurvivalWalk::is_origin(CommodityId id, const RouteView& route) const {
  const Installed& origin = problem_->origins[id];
  return same_path(way_of(route), origin.way()) && same_path(route.backup, origin.backup());
}

// The part that is no sum over arcs.
double SurvivalWalk::value_of(CommodityId id, const RouteView& route) const {
  return problem_->cost_value(problem_->commodities[id], route.footprint) +
         (is_origin(id, route) ? 0 : problem_->move_toll) +
         (is_steered(route.list) ? problem_->steer_toll : 0);
}

std::size_t SurvivalWalk::losses_of(CommodityId id, const RouteView& route) const {
  const Graph& graph = problem_->graph();
  if (graph.failures() == nullptr || graph.steers()) {
    return 0;
  }
  const Constraints* own = problem_->commodities[id].constraints;
  const bool lacks_own =
      own != nullptr && own->protection != Protection::kNone &&
      !keeps_apart(graph.arc_elements(), own->protection, route.footprint.arcs(), route.backup);
  return fluxo::losses_of(graph, route.footprint.arcs(), route.backup).avoidable +
         (lacks_own ? 1 : 0);
}

bool SurvivalWalk::allows(CommodityId id, const RouteView& route) const {
  const RouteView now = RouteView::of(routes_[id]);
  const std::optional<std::uint64_t>& most_steered = problem_->policy.max_steered;
  if (most_steered && steered_ >= *most_steered && is_steered(route.list) &&
      !is_steered(now.list)) {
    return false;
  }
  if (problem_->is_anchored(id) && !same_path(way_of(route), problem_->origins[id].way())) {
    return false;
  }
  return is_origin(id, route) ||
         ((!is_origin(id, now) || problem_->limits.allows(moved_ + 1)) &&
          !problem_->limits.bars(problem_->commodities[id].demand,
                                 problem_->origins[id].footprint(), route.footprint));
}

// Lifts the commodity, and gives it the best of what offers(its route, offer) shows.
template <class Offers>
bool SurvivalWalk::reroute(CommodityId id, Offers offers, Lenience lenience) {
  const bool protecting = lenience.protecting;
  const double volume = problem_->commodities[id].volume;
  const double excess_price = bearing_.excess_price * problem_->unit;
  const RouteView now = RouteView::of(routes_[id]);
  const auto value = [&](const RouteView& route) {
    double sum =
        value_of(id, route) + kSlightLength * problem_->unit * volume *
                                  static_cast<double>(route.backup.size() + route.list.size());
    if (problem_->congestion_weight > 0) {
      route.footprint.for_each([&](ArcId arc, double share) {
        const CaseTable::Row& row = table_[arc];
        sum += problem_->arc_value(row.load + share * volume, row.capacity) -
               problem_->arc_value(row.load, row.capacity);
      });
    }
    return sum;
  };
  table_.add(now, -volume);
  const double excess = table_.penalty(now, volume).excess;
  const double rounding = kEqualRatings * (std::abs(excess) + volume);
  const bool descends = bearing_.most_weight == 1 && !protecting;
  Rating best{losses_[id], excess, value(now) + excess_price * excess};
  bool found = false;
  const OfferRoute offer = [&](const RouteView& route) {
    const std::size_t losses = losses_of(id, route);
    const bool protects = protecting && losses < best.losses;
    if (losses > best.losses || !allows(id, route)) {
      return false;
    }
    const double own = value(route);
    const double cutoff = protects ? kInfinity : (best.total - own) / excess_price;
    const Penalty penalty = table_.penalty(route, volume, cutoff + lenience.slack + rounding);
    // What is lost in rounding may neither make a move nor hide a gain in value.
    const double more = penalty.excess - excess;
    const double added =
        more >= -rounding && more <= rounding + lenience.slack ? excess : penalty.excess;
    const double total = own + excess_price * added;
    if (penalty.breaches > 0 || (descends && added > excess) ||
        (!protects && total >= best.total - kEqualRatings * own)) {
      return false;
    }
    best = {losses, added, total};
    found = true;
    chosen_way_.assign(way_of(route).begin(), way_of(route).end());
    chosen_backup_.assign(route.backup.begin(), route.backup.end());
    return added <= rounding;
  };
  offers(now, offer, [&] { return found && best.excess <= rounding; });
  if (!found) {
    table_.add(now, volume);
    table_.unchanged();
    return false;
  }
  const Installed& origin = problem_->origins[id];
  const bool back =
      same_path(chosen_way_, origin.way()) && same_path(chosen_backup_, origin.backup());
  put(id,
      back ? origin : Installed::of(problem_->graph(), chosen_way_).with_backup(chosen_backup_));
  table_.refresh();
  return true;
}

bool SurvivalWalk::kick() {
  if (++kicks_ % kKicksPerRelaxing == 0) {
    table_.relax_weights(kRelaxedShare);
  }
  const bool focused = !bearing_.roams || bearing_.most_weight > 1;
  const std::optional<Case> hot = focused ? table_.pick_hot(random_) : std::nullopt;
  if (routes_.empty() || (!hot && !bearing_.roams)) {
    return false;
  }
  const std::optional<CommodityId> id = hot ? pick_loader(*hot) : pick_any();
  const auto offers = [&](const RouteView& route, const OfferRoute& offer, const auto& content) {
    const Case* where = hot ? &*hot : nullptr;
    if (!is_origin(*id, route) &&
        (!bearing_.keeps_paths || same_path(way_of(route), problem_->origins[*id].way()))) {
      offer(RouteView::of(problem_->origins[*id]));
    }
    if (lists_) {
      lists_->offer_lists(*id, route, where, offer);
      return;
    }
    if (!route.backup.empty() && !content()) {
      paths_->offer_backup(*id, route.footprint.arcs(), offer);
    }
    if (!bearing_.keeps_paths && !(hot && content())) {
      paths_->offer_path(*id, route, where, offer);
    }
  };
  if (id && reroute(*id, offers)) {
    greed_ = most_greed(*problem_);
    return true;
  }
  greed_ *= kGreedFall;
  if (hot) {
    blame(*hot);
  }
  return hot && bearing_.most_weight > 1 && random_.chance(kMakeWayChance) && make_way();
}

void SurvivalWalk::blame(const Case& hot) {
  table_.raise_weight(hot, kWeightRise, bearing_.most_weight);
  ++arc_blame_[hot.arc];
  if (hot.failure != kNone<FailureId>) {
    ++failure_blame_[hot.failure];
  }
}

bool SurvivalWalk::protect(CommodityId id) {
  const auto offers = [&](const RouteView&, const OfferRoute& offer, const auto&) {
    paths_->offer_protected(id, offer);
  };
  return unprotected(id) && reroute(id, offers, {.protecting = true});
}

bool SurvivalWalk::take_back(CommodityId id, double slack) {
  const auto offers = [&](const RouteView&, const OfferRoute& offer, const auto&) {
    offer(RouteView::of(problem_->origins[id]));
  };
  return !is_origin(id, RouteView::of(routes_[id])) && reroute(id, offers, {.slack = slack});
}

void SurvivalWalk::count(CommodityId id, int sign) {
  const RouteView route = RouteView::of(routes_[id]);
  const auto add = [sign](RunningSum& sum, double term) {
    sign > 0 ? sum.add(term) : sum.remove(term);
  };
  const auto tick = [sign](std::size_t& count, bool applies) {
    if (applies) {
      sign > 0 ? ++count : --count;
    }
  };
  losses_[id] = sign > 0 ? losses_of(id, route) : losses_[id];
  tick(unprotected_, unprotected(id));
  tick(moved_, !is_origin(id, route));
  tick(steered_, is_steered(route.list));
  add(route_values_, value_of(id, route));
  add(backups_, problem_->commodities[id].volume *
                    static_cast<double>(route.backup.size() + route.list.size()));
}

// For a commodity that is lifted.
void SurvivalWalk::put(CommodityId id, Installed installed) {
  const ArcSpan old = routes_[id].footprint().arcs();
  const ArcSpan arcs = installed.footprint().arcs();
  for (const ArcId arc : old) {
    if (std::ranges::find(arcs, arc) == arcs.end()) {
      *std::ranges::find(users_[arc], id) = users_[arc].back();
      users_[arc].pop_back();
    }
  }
  for (const ArcId arc : arcs) {
    if (std::ranges::find(old, arc) == old.end()) {
      users_[arc].push_back(id);
    }
  }
  count(id, -1);
  routes_[id] = std::move(installed);
  count(id, 1);
  table_.add(RouteView::of(routes_[id]), problem_->commodities[id].volume);
  since_kept_.push_back(id);
  if (since_kept_.size() > 2 * routes_.size()) {
    sort_unique(since_kept_);
  }
}

void SurvivalWalk::replace(CommodityId id, Installed installed) {
  table_.add(RouteView::of(routes_[id]), -problem_->commodities[id].volume);
  put(id, std::move(installed));
}

void SurvivalWalk::keep() {
  for (const CommodityId id : since_kept_) {
    kept_[id] = routes_[id];
  }
  since_kept_.clear();
}

void SurvivalWalk::go_to_kept() {
  for (const CommodityId id : std::exchange(since_kept_, {})) {
    if (routes_[id] != kept_[id]) {
      replace(id, kept_[id]);
    }
  }
  since_kept_.clear();
  table_.refresh();
}

void SurvivalWalk::go_to(const Routes& routes) {
  for (const CommodityId id : routes.ids()) {
    if (routes_[id] != routes[id]) {
      replace(id, routes[id]);
    }
  }
  table_.refresh();
  keep();
}

}  // namespace fluxo

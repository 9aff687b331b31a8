#include "solver/periods/roamer.h"

namespace fluxo {
namespace {

// The chance that a trip may break limits and mend them, and that it then tries to cool a hot case.
constexpr double kTradingChance = 0.6;
constexpr double kCoolingChance = 0.5;
// The chance that it starts with a shake, and that one more follows each.
constexpr double kShakeChance = 0.4;
// It has this many kicks, to within the factor, and makes up to so many offers near its first
// moves.
constexpr double kTripKicks = 60;
constexpr double kTripSpread = 8;
constexpr std::size_t kMostOffersNearby = 8;
// The worth of a penalty is drawn from within this factor of a typical demand's value.
constexpr double kPenaltySpread = 10;

Scale scale_of(const Timeline& timeline, const Policy& policy) {
  double dearest = 0;
  for (std::size_t period = 0; period < timeline.size(); ++period) {
    dearest = std::max(dearest, timeline.graph(period).largest_cost());
    timeline.network(period).demands().for_each([&](DemandId, const Demand& demand) {
      dearest = std::max(dearest, largest_own_cost(demand));
    });
  }
  return scale_for(policy, timeline.graph(0), dearest);
}

}  // namespace

Roamer::Roamer(PeriodWalk& walk, Policy policy)
    : walk_(&walk),
      timeline_(&walk.table().timeline()),
      policy_(std::move(policy)),
      scale_(scale_of(*timeline_, policy_)) {
  for (const DemandId demand : timeline_->demands()) {
    order_.push_back(demand);
  }
  walk.random().shuffle(order_);
  review();
}

void Roamer::review() {
  merit_ = walk_->table().merit(policy_);
  set_goals();
}

void Roamer::set_goals() {
  const Figures& figures = merit_.figures;
  const double weight = policy_.cost_breaks_ties() ? 0 : policy_.congestion_weight();
  plain_ = blend_goal(policy_.congestion, weight, scale_);
  plain_.excess_price = 0;
  ordered_ = ordered_goal(policy_, weight, figures.max_utilization, scale_);
  const double value = (1 - weight) * figures.cost + weight * figures.congestion +
                       plain_.steer_price * static_cast<double>(figures.steered);
  unit_ = value > 0 ? value / static_cast<double>(order_.size()) : 1;
}

// No case may get hotter for good, but the walk may borrow room on the way.
void Roamer::trade() {
  const Timetable& table = walk_->table();
  Random& random = walk_->random();
  const double peak = limit_at(merit_.figures.max_utilization);
  const double limit = policy_.minimises_peak() && peak > 0 ? std::min(peak, policy_.peak_limit())
                                                            : policy_.peak_limit();
  // Above the ceiling, load may shift from one case to another, up to the peak.
  const bool shifts = merit_.figures.fits() && peak > limit && random.chance(0.5);
  std::optional<std::pair<CaseId, double>> cooled;
  std::size_t hot = 0;
  for (const CaseId id : timeline_->cases()) {
    const double capacity = timeline_->capacity(id);
    const double own = capacity > 0 ? limit_at(table.load(id) / capacity) : 0;
    walk_->prices().set_limit(id, shifts ? peak : std::max(limit, own));
    if (table.load(id) > limit * capacity && random.below(++hot) == 0) {
      cooled.emplace(id, own > kFitRatio ? kFitRatio : limit);
    }
  }
  if (cooled && random.chance(kCoolingChance)) {
    walk_->prices().set_limit(cooled->first, cooled->second);
  }
  walk_->prices().set_goal(plain_, random.around(unit_, kPenaltySpread));
}

// Load above a limit costs so much that no gain in the objective pays for it.
void Roamer::keep_order() {
  walk_->prices().drop_limits();
  // A budget's penalty must be a match for an overload at some times, and for a cost at others.
  const Figures& figures = merit_.figures;
  const double excess =
      ordered_.priced_curve().last_slope() * (figures.overload + figures.above_ceiling);
  const double unit = unit_ + (walk_->random().chance(0.5) ? excess : 0);
  walk_->prices().set_goal(ordered_, walk_->random().around(unit, kPenaltySpread));
}

std::pair<DemandId, std::size_t> Roamer::next_demand() {
  return {order_[turn_++ % order_.size()], walk_->random().below(timeline_->size())};
}

// One that has met the trip's moves, or any that might like the room that they have left.
std::pair<DemandId, std::size_t> Roamer::demand_nearby() {
  const Timetable& table = walk_->table();
  Random& random = walk_->random();
  if (!table.touched().empty() && random.chance(0.5)) {
    if (const CaseId id = random.pick(table.touched()); !table.users(id).empty()) {
      return {random.pick(table.users(id)), timeline_->period_of(id)};
    }
  }
  return {random.pick(order_), random.below(timeline_->size())};
}

bool Roamer::keep_if_better() {
  if (!walk_->within_budgets()) {
    return false;
  }
  Merit merit = walk_->table().merit(policy_);
  if (!better(policy_, merit, merit_)) {
    return false;
  }
  merit_ = std::move(merit);
  walk_->keep();
  set_goals();
  return true;
}

bool Roamer::take_a_trip(Budget& budget) {
  Random& random = walk_->random();
  random.chance(kTradingChance) ? trade() : keep_order();
  const double least_gain =
      policy_.cost_breaks_ties() ? 0 : least_gain_per_demand(policy_, order_.size());
  walk_->begin(least_gain * unit_ * static_cast<double>(order_.size()) / walk_->prices().unit());
  bool moved = false;
  if (walk_->cool()) {
    const auto [demand, period] = next_demand();
    const bool shakes = random.chance(kShakeChance);
    moved = shakes ? walk_->shake(demand, period) : walk_->offer(demand, period);
    while (shakes && random.chance(kShakeChance)) {
      const auto [other, when] = demand_nearby();
      moved = walk_->shake(other, when) || moved;
    }
    if (!moved) {
      return false;
    }
  }
  std::size_t offers = random.below(kMostOffersNearby + 1);
  for (auto kicks = static_cast<std::uint64_t>(random.around(kTripKicks, kTripSpread));
       !(moved && keep_if_better()); --kicks) {
    if (kicks == 0 || (walk_->cool() && offers-- == 0) || !take_kick(budget)) {
      walk_->go_back();
      return false;
    }
    if (walk_->cool()) {
      const auto [demand, period] = demand_nearby();
      moved = walk_->offer(demand, period);
    } else {
      moved = walk_->kick();
    }
  }
  return true;
}

bool Roamer::run(Budget& budget) {
  bool gained = false;
  while (!budget.exhausted()) {
    budget.take(1);
    gained = take_a_trip(budget) || gained;
  }
  return gained;
}

}  // namespace fluxo

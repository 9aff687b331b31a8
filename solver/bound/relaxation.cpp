#include "solver/bound/relaxation.h"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <numeric>

namespace fluxo {
namespace {

// The bound is a difference of two large sums. This share of them covers their rounding errors.
constexpr double kRoundingAllowance = 1e-13;
// The flows of a commodity may fall short of its volume by this share.
constexpr double kShareDrift = 1e-9;

// Excess first costs as much as this many typical arcs, and a few of the dearest.
constexpr double kFirstExcessArcs = 200;
constexpr double kFirstExcessDearest = 5;
constexpr double kExcessPriceStep = 20;
// Strain is priced as if the peak were at least so far above capacity.
constexpr double kLeastStrainedOverload = 1e-3;

// A pass balances flows for about this share of the work that its trees took, within these counts.
constexpr double kBalancingEffort = 1;
constexpr double kLeastSweeps = 6;
constexpr double kMostSweeps = 40;

// Where the limit floats, a list that saves less than this many typical prices is not worth having.
constexpr double kFloatingIndifference = 1e-7;

// Where commodities may be shed: the price of excess, against the highest for shedding; and a price
// that makes short paths win among free arcs.
constexpr double kExcessToShedding = 4;
constexpr double kShedHopPrice = 1e-9;

// The price at which steering pays for a demand that is typical of the traffic.
double steering_arc_price(const Problem& problem, const Goal& goal) {
  double volume = 0;
  double squares = 0;
  for (const CommodityId id : problem.commodities()) {
    volume += problem[id].volume;
    squares += problem[id].volume * problem[id].volume;
  }
  return goal.steer_price * volume / squares;
}

// What a unit of volume pays per arc at the start, before any price.
double mean_arc_price(const Assignment& start, const Goal& goal) {
  const double carried = std::accumulate(start.loads().begin(), start.loads().end(), 0.0);
  const double price =
      goal.curve.first_slope + (carried > 0 ? goal.cost_weight * start.cost() / carried : 0) +
      (goal.steer_price > 0 && carried > 0 ? steering_arc_price(start.problem(), goal) : 0);
  if (price > 0) {
    return price;
  }
  const double dearest = goal.cost_weight * start.problem().largest_cost();
  return dearest > 0 ? dearest : 1e-5 * goal.excess_price;
}

double first_excess_price(const Problem& problem, const Goal& goal, double typical_price) {
  const double dearest = goal.cost_weight * problem.largest_cost() + goal.curve.last_slope();
  return std::min(goal.excess_price,
                  kFirstExcessArcs * typical_price + kFirstExcessDearest * dearest);
}

}  // namespace

Relaxation::Relaxation(const Assignment& start, const Goal& goal, ArcPrices::Limit limit,
                       bool whole_commodities, Team& team)
    : problem_(&start.problem()),
      limit_(limit),
      typical_price_(limit == ArcPrices::Limit::kFloating ? 1 : mean_arc_price(start, goal)),
      goal_(goal),
      costs_{goal.cost_weight,
             whole_commodities && !problem_->graph().steers()
                 ? first_excess_price(*problem_, goal, typical_price_)
                 : 0,
             goal.limit, goal.steer_price,
             limit == ArcPrices::Limit::kFloating ? kFloatingIndifference : 0},
      arc_prices_(problem_->graph(), goal, limit, typical_price_, start.loads()),
      forest_(*problem_, team),
      fractional_(start, costs_, team),
      scratches_(team.size(), {.uses = PerArc<std::uint32_t>(problem_->graph().arc_count())}) {
  set_goal(goal);
  best_prices_ = arc_prices_.prices();
}

Relaxation::Relaxation(const Assignment& start, double cost_weight, ShedPrices shed_prices,
                       Team& team)
    : problem_(&start.problem()),
      limit_(ArcPrices::Limit::kFixed),
      typical_price_(std::sqrt(std::ranges::max(shed_prices))),
      asked_excess_price_(kExcessToShedding * std::ranges::max(shed_prices)),
      goal_{.cost_weight = cost_weight,
            .curve = {kShedHopPrice},
            .excess_price = asked_excess_price_},
      shed_prices_(std::make_shared<const ShedPrices>(std::move(shed_prices))),
      costs_{.cost_weight = cost_weight,
             .narrow_price = goal_.excess_price,
             .limit = goal_.limit,
             .shed_prices = shed_prices_.get()},
      arc_prices_(problem_->graph(), goal_, limit_, typical_price_, start.loads()),
      forest_(*problem_, team),
      fractional_(start, costs_, team),
      scratches_(team.size(), {.uses = PerArc<std::uint32_t>(problem_->graph().arc_count())}),
      best_prices_(arc_prices_.prices()) {}

void Relaxation::set_goal(const Goal& goal) {
  assert(goal.cost_weight == goal_.cost_weight && goal.steer_price == goal_.steer_price);
  goal_ = goal;
  goal_.strain_price = 0;
  asked_excess_price_ = goal.excess_price;
  goal_.excess_price = first_excess_price(*problem_, goal, typical_price_);
  arc_prices_.set_goal(goal_);
  bound_.reset();
  residual_ = kInfinity;
}

double Relaxation::excess_allowance() const {
  const bool narrow = costs_.has_narrow_arcs(*problem_, problem_->largest_volume());
  return std::min(std::ranges::max(best_prices_), goal_.excess_price) +
         (narrow ? costs_.narrow_price : 0);
}

void Relaxation::raise_excess_price() {
  if (goal_.excess_price < asked_excess_price_) {
    // The bound still holds, since no routing has become cheaper.
    goal_.excess_price = std::min(asked_excess_price_, kExcessPriceStep * goal_.excess_price);
    arc_prices_.set_goal(goal_);
    residual_ = kInfinity;
  }
}

void Relaxation::price_strain(double share) {
  const double overload = std::max(kLeastStrainedOverload, arc_prices_.peak() - goal_.limit);
  goal_.strain_price = share * goal_.excess_price / (2 * overload);
  arc_prices_.set_goal(goal_);
  bound_.reset();
}

std::optional<double> Relaxation::shortest_total(const PathCosts& costs,
                                                 const PerArc<double>& prices,
                                                 const Deadline& deadline, double most) {
  std::vector<double> totals(problem_->groups().size());
  const auto add_up = [&](std::size_t group, std::size_t, GroupPaths& paths) {
    double total = 0;
    for (const CommodityId id : problem_->groups()[group].members) {
      total += (*problem_)[id].volume * std::min(most, paths.shortest((*problem_)[id]).bound);
    }
    totals[group] = total;
  };
  if (!forest_.grow(costs, prices, deadline, add_up)) {
    return std::nullopt;
  }
  return std::accumulate(totals.begin(), totals.end(), 0.0);
}

double Relaxation::supply(const PerArc<double>& prices) const {
  double total = 0;
  for (const ArcId arc : prices.ids()) {
    total += prices[arc] * problem_->graph().capacity(arc);
  }
  return total;
}

double Relaxation::proved_peak(const Deadline& deadline) {
  // Any prices give a proof. The dearest arcs are the ones that lack room; the rest only blur it.
  PerArc<double> prices = best_prices_;
  const double blur = 0.1 * std::ranges::max(prices);
  for (double& price : prices) {
    price = price > blur ? price : 0;
  }
  const double worth = supply(prices);
  return worth > 0 ? shortest_total({}, prices, deadline).value_or(0) / worth : 0;
}

std::optional<double> Relaxation::unlimited_bound(const Deadline& deadline) {
  const PerArc<double> prices(problem_->graph().arc_count(), goal_.curve.first_slope);
  return shortest_total({goal_.cost_weight}, prices, deadline);
}

double Relaxation::bound_at(const PerArc<double>& prices, double shortest) const {
  double earnings = 0;
  for (const ArcId arc : prices.ids()) {
    earnings += arc_prices_.earnings(arc, prices[arc]);
  }
  return shortest - earnings - kRoundingAllowance * (shortest + earnings);
}

std::optional<double> Relaxation::bound_without_steering(const Deadline& deadline) {
  const std::optional<double> shortest =
      shortest_total({goal_.cost_weight}, best_prices_, deadline);
  return shortest ? std::optional(bound_at(best_prices_, *shortest)) : std::nullopt;
}

double Relaxation::least_shed(const Deadline& deadline) {
  const PathCosts costs{.narrow_price = costs_.narrow_price, .limit = costs_.limit};
  const double paid = shortest_total(costs, best_prices_, deadline, 1).value_or(0);
  const double earned = goal_.limit * supply(best_prices_);
  return std::max(0.0, paid - earned - kRoundingAllowance * (paid + earned));
}

void Relaxation::pass(const Deadline& deadline) {
  if (!price(deadline)) {
    return;
  }
  const std::size_t arcs = problem_->graph().arc_count();
  const auto tree_work =
      static_cast<double>(problem_->groups().size() * arcs + 4 * problem_->size());
  const auto sweep_work = static_cast<double>(fractional_.sweep_size() + 3 * arcs);
  const double sweeps =
      std::clamp(kBalancingEffort * tree_work / sweep_work, kLeastSweeps, kMostSweeps);
  fractional_.balance(arc_prices_, static_cast<int>(sweeps), deadline);
}

bool Relaxation::price(const Deadline& deadline) {
  const PerArc<double>& prices = arc_prices_.prices();
  std::vector<FractionalGroup::Pricing> pricings(problem_->groups().size());
  const auto price_group = [&](std::size_t group, std::size_t member, GroupPaths& paths) {
    pricings[group] = fractional_[group].price(*problem_, costs_, paths, scratches_[member]);
  };
  if (!forest_.grow(costs_, prices, deadline, price_group)) {
    return false;
  }
  // Summed in a fixed order, so that the result does not depend on the threads' timing.
  double shortest = 0;
  double regret = 0;
  for (const FractionalGroup::Pricing& pricing : pricings) {
    shortest += pricing.shortest;
    regret += pricing.regret;
  }
  double unit = 1;
  double bound = 0;
  if (limit_ == ArcPrices::Limit::kFloating) {
    unit = supply(prices);
    bound = shortest / unit * (1 - kRoundingAllowance);
  } else {
    bound = bound_at(prices, shortest);
  }
  const double best = std::max(bound, bound_.value_or(bound));
  if (bound == best) {
    best_prices_ = prices;
  }
  assert(below_fractional_routing(best));
  bound_ = best;
  paid_excess_ = arc_prices_.paid_excess();
  residual_ = std::abs(regret + arc_prices_.residual() - unit * (best - bound));
  return true;
}

bool Relaxation::below_fractional_routing(double bound) const {
  const Graph& graph = problem_->graph();
  const auto [loads, cost] = fractional_.totals();
  double value = cost;
  double peak = 0;
  for (const ArcId arc : graph.arcs()) {
    if (graph.usable(arc)) {
      // A little more than the load, for the drift of the flows.
      const double load = loads[arc] * (1 + kShareDrift);
      const double overload = std::max(0.0, load - graph.capacity(arc));
      value += goal_.arc_value(load, graph.capacity(arc)) +
               goal_.strain_price * overload * overload / graph.capacity(arc);
      peak = std::max(peak, load / graph.capacity(arc));
    }
  }
  return bound <= (limit_ == ArcPrices::Limit::kFloating ? peak : value * (1 + kShareDrift));
}

}  // namespace fluxo

#include "solver/search/strategy/tightening.h"

#include <algorithm>
#include <cmath>

#include "solver/search/core/core_loads.h"

namespace fluxo {
namespace {

// The relaxation rests while its residual, or its bound's last rise, is below the first share of
// the gap. Once it works, it aims at the second. Above the third, its prices are rough.
constexpr double kRelaxed = 0.08;
constexpr double kWellRelaxed = 0.005;
constexpr double kRough = 0.3;
// On a large network, the best bound may stand still for ten passes and then leap.
constexpr int kLeastPassesPerRise = 16;
// So many times the residual is no noise.
constexpr double kClearly = 10;

}  // namespace

Tightening::Tightening(const Assignment& start, const Goal& goal, Aim aim, Team& team)
    : problem_(&start.problem()),
      goal_(goal),
      aim_(aim),
      relaxation_(start, goal, floats() ? ArcPrices::Limit::kFloating : ArcPrices::Limit::kFixed,
                  aim == Aim::kGoal, team) {
  if (floats()) {
    goal_.curve = {};  // its slope is only for the relaxation and the descent
  }
}

void Tightening::set_goal(const Goal& goal) {
  goal_ = goal;
  if (!floats()) {
    relaxation_.set_goal(goal);
    marked_bound_ = -kInfinity;
    last_rise_ = kInfinity;
  }
}

// Excess counts at about its arc's price here, since the goal's own price for it would drown all
// else.
double Tightening::gap(const Assignment& assignment) const {
  const Graph& graph = problem_->graph();
  const PerArc<double>& prices = relaxation_.prices();
  const double bound = relaxation_.bound().value_or(0);
  double value =
      goal_.cost_weight * assignment.cost() +
      goal_.steer_price * static_cast<double>(assignment.steered() - problem_->idle_steered());
  for (const ArcId arc : graph.arcs()) {
    const double load = assignment.loads()[arc];
    const double price =
        std::min(relaxation_.goal().excess_price, 2 * prices[arc] + relaxation_.typical_price());
    value += goal_.curve(load, graph.capacity(arc)) +
             price * positive_part(load - goal_.limit * graph.capacity(arc));
  }
  if (floats()) {
    const double spare = aim_ == Aim::kPeak ? positive_part(goal_.limit - bound) : 0;
    return value + spare * relaxation_.supply(prices);
  }
  const PathCosts& costs = relaxation_.costs();
  if (costs.has_narrow_arcs(*problem_, problem_->largest_volume()) &&
      assignment.excess(goal_.limit) > 0) {
    for (const CommodityId id : problem_->commodities()) {
      const double volume = (*problem_)[id].whole_volume();
      value += volume * costs.narrow_charges(*problem_, assignment[id], volume);
    }
  }
  return positive_part(value - bound);
}

bool Tightening::within(double share_of_gap, const Assignment& incumbent) const {
  return relaxation_.residual() <=
         share_of_gap * gap(incumbent) + 1e-9 * std::abs(relaxation_.bound().value_or(0));
}

bool Tightening::relaxed(const Assignment& incumbent) const {
  return within(kRelaxed, incumbent) ||
         (within(1, incumbent) && last_rise_ < kRelaxed * gap(incumbent));
}

bool Tightening::rough(const Assignment& incumbent) const {
  return !within(kRough, incumbent) && !relaxed(incumbent);
}

int Tightening::tighten(const Assignment& incumbent, int passes, const Deadline& deadline) {
  int made = 0;
  for (; made < passes && !deadline.passed() && !within(kWellRelaxed, incumbent); ++made) {
    relaxation_.pass(deadline);
  }
  passes_since_mark_ += made;
  if (const std::optional<double> bound = relaxation_.bound();
      bound && passes_since_mark_ >= kLeastPassesPerRise) {
    last_rise_ = (*bound - std::exchange(marked_bound_, *bound)) *
                 (floats() ? relaxation_.supply(relaxation_.prices()) : 1);
    passes_since_mark_ = 0;
  }
  return made;
}

void Tightening::review_excess_price(const Assignment& incumbent) {
  // Fractional traffic never needs more excess than whole traffic.
  const double needless = relaxation_.paid_excess() - 1.001 * incumbent.excess(goal_.limit);
  if (needless * relaxation_.goal().excess_price > kClearly * relaxation_.residual()) {
    relaxation_.raise_excess_price();
  }
}

}  // namespace fluxo

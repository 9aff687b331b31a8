#include "solver/periods/case_prices.h"

namespace fluxo {
namespace {

// Without a goal, a case pays the first when it is at its limit, by a steep curve, and the second
// in proportion to its load. The one keeps room where it is scarce, and the other keeps ways short.
constexpr double kNearnessPrice = 0.005;
constexpr double kUsePrice = 0.0002;
// A kick that fails raises its constraint's weight by this factor, up to the most.
constexpr double kCaseWeightRise = 1.1;
constexpr double kMostCaseWeight = 1e12;
// A weight this near to 1 is 1.
constexpr double kLeastCaseWeight = 1.01;

// Both take a load as a share of its limit.
double penalty_at(double share) {
  return share > 1 ? share + (CasePrices::kHotPenalty - 1) : 0;
}

double nearness_at(double share) {
  const double square = std::min(share * share, 1.0);
  return kNearnessPrice * (square * square) * (square * square) + kUsePrice * share;
}

double strain_of(double load, double capacity) {
  const double overload = std::max(0.0, load - capacity);
  return overload * overload / capacity;
}

}  // namespace

double raised(double weight) {
  return std::min(kCaseWeightRise * weight, kMostCaseWeight);
}

double relaxed(double weight, double share) {
  const double lower = 1 + (1 - share) * (weight - 1);
  return lower < kLeastCaseWeight ? 1 : lower;
}

CasePrices::CasePrices(const Timeline& timeline)
    : timeline_(&timeline), scales_(timeline.cases().size()), weights_(scales_.size(), 1) {}

void CasePrices::set_goal(Goal goal, double unit) {
  goal_ = std::move(goal);
  unit_ = unit;
}

double CasePrices::of_load(CaseId id, double load, double more) const {
  const double before = load * scales_[id];
  const double after = (load + more) * scales_[id];
  const double penalty = weights_[id] * (penalty_at(after) - penalty_at(before));
  if (!goal_) {
    return penalty + (nearness_at(after) - nearness_at(before));
  }
  const double capacity = timeline_->capacity(id);
  if (capacity == 0) {
    return 0;
  }
  const double value =
      goal_->arc_value(load + more, capacity) - goal_->arc_value(load, capacity) +
      goal_->strain_price * (strain_of(load + more, capacity) - strain_of(load, capacity));
  return penalty + std::max(0.0, value) / unit_;
}

double CasePrices::of(std::size_t period, std::span<const double> loads, const Demand& demand,
                      Footprint footprint) const {
  double total = 0;
  footprint.for_each([&](ArcId arc, double share) {
    total += of_load(timeline_->case_of(period, arc), loads[index(arc)], share * demand.volume);
  });
  if (goal_) {
    total += goal_->cost_weight / unit_ * demand.volume *
             timeline_->graph(period).unit_cost(footprint, demand.arc_costs.get());
  }
  return total;
}

void CasePrices::add_to(PerArc<double>& prices, std::size_t period, std::span<const double> loads,
                        const Demand& demand) const {
  if (goal_) {
    for (const ArcId arc : prices.ids()) {
      prices[arc] += of(period, loads, demand, PathView(&arc, 1));
    }
    return;
  }
  // The same as of_load(), in a form that the compiler turns into vector instructions.
  const double* scales = scales_.data() + period * loads.size();
  const double* weights = weights_.data() + period * loads.size();
  double* sums = prices.data();
  const double volume = demand.volume;
  for (std::size_t i = 0; i < loads.size(); ++i) {
    const double before = loads[i] * scales[i];
    const double after = (loads[i] + volume) * scales[i];
    sums[i] += weights[i] * (penalty_at(after) - penalty_at(before)) +
               (nearness_at(after) - nearness_at(before));
  }
}

void CasePrices::raise_weight(CaseId id) {
  if (weights_[id] == 1) {
    raised_.push_back(id);
  }
  weights_[id] = raised(weights_[id]);
}

void CasePrices::relax_weights(double share) {
  std::erase_if(raised_, [&](CaseId id) {
    weights_[id] = relaxed(weights_[id], share);
    return weights_[id] == 1;
  });
}

}  // namespace fluxo

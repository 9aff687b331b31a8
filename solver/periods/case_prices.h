#pragma once

#include <optional>

#include "solver/model/goal.h"
#include "solver/periods/timeline.h"

namespace fluxo {

// What load costs in each case, as a PeriodWalk sees it. A case has a limit, and is hot above that.
// It then pays a penalty times its weight. Besides, all load pays the value of a goal, or without
// one a little more the nearer it comes to the limit. It borrows the timeline.
class CasePrices {
 public:
  // What a case pays for being hot at all. It pays 1 more for each whole limit that it is above.
  static constexpr double kHotPenalty = 0.02;

  // No case has a limit.
  explicit CasePrices(const Timeline& timeline);

  // A utilisation above 0, or infinite.
  void set_limit(CaseId id, double limit) {
    const double capacity = timeline_->capacity(id);
    scales_[id] = capacity > 0 ? 1 / (limit * capacity) : 0;
  }
  void drop_limits() { std::ranges::fill(scales_, 0); }
  bool hot(CaseId id, double load) const { return load * scales_[id] > 1; }

  // So much of the goal's value is worth a penalty of 1.
  void set_goal(Goal goal, double unit);
  void drop_goal() { goal_.reset(); }
  bool has_goal() const { return goal_.has_value(); }
  double unit() const { return unit_; }

  // Each is for a load that the period does not have yet.
  double of(std::size_t period, std::span<const double> loads, const Demand& demand,
            Footprint footprint) const;
  // Adds what the whole demand would pay on each arc.
  void add_to(PerArc<double>& prices, std::size_t period, std::span<const double> loads,
              const Demand& demand) const;
  double of_steering() const { return goal_ ? goal_->steer_price / unit_ : 0; }

  // Weights start at 1.
  void raise_weight(CaseId id);
  // Takes each weight this share of the way back.
  void relax_weights(double share);

 private:
  double of_load(CaseId id, double load, double more) const;

  const Timeline* timeline_;
  // One over the most load.
  IdVector<CaseId, double> scales_;
  IdVector<CaseId, double> weights_;
  std::vector<CaseId> raised_;
  std::optional<Goal> goal_;
  double unit_ = 1;
};

// A weight after one more kick has failed, and after it has gone this share of the way back.
double raised(double weight);
double relaxed(double weight, double share);

}  // namespace fluxo

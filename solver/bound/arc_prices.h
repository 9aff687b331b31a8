#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "solver/model/goal.h"

namespace fluxo {

// The arcs' side of the augmented Lagrangian. Each arc has a multiplier, and a price that answers
// to its load: the goal's slope, with every kink smoothed into a ramp that passes through the
// multiplier. Moving the multipliers to the prices, again and again, leads to the dual optimum.
class ArcPrices {
 public:
  // If the limit floats, it is a variable to minimise, and the prices keep a fixed total.
  enum class Limit : std::uint8_t { kFixed, kFloating };

  // Borrows the graph. `typical_price` is what an arc commonly costs a unit of volume.
  ArcPrices(const Graph& graph, const Goal& goal, Limit limit, double typical_price,
            const PerArc<double>& loads);

  // Starts from the prices of an earlier run. Arcs that it did not have keep theirs.
  void resume(const PerArc<double>& prices);
  void set_goal(const Goal& goal);

  const PerArc<double>& prices() const { return prices_; }
  double load(ArcId arc) const { return arcs_[arc].load; }

  // The arc's price if its load changed by `change`.
  [[gnu::always_inline]] double price_after(ArcId arc, double change) const {
    const State& state = arcs_[arc];
    double price = first_slope_;
    for (const Ramp& ramp : ramps_) {
      const double height =
          state.multiplier - ramp.foot +
          state.stiffness * (state.load + response_ * change - ramp.at * state.capacity);
      price += std::min(std::max(height, 0.0), ramp.rise);
    }
    return strain_slope_ > 0 ? price + price_of_strain(state, change) : price;
  }

  // By how much this load alone would take the arc's utilisation above a floating limit. 0 for a
  // fixed one, where PathCosts charges for that.
  double overshoot(ArcId arc, double load) const {
    return kind_ == Limit::kFloating ? std::max(0.0, load / arcs_[arc].capacity - ramps_.back().at)
                                     : 0;
  }

  [[gnu::always_inline]] void add_load(ArcId arc, double change) {
    arcs_[arc].load += response_ * change;
    prices_[arc] = price_after(arc, 0);
  }

  // Becomes one thread's copy of `whole`. It answers to a change as if all sharers had made it, so
  // that their changes together cannot overshoot.
  void share(const ArcPrices& whole, double sharers);
  // Adds the changes that were made to its shares.
  void gather(std::span<const ArcPrices> shares);
  void take_loads(const ArcPrices& other);

  void update_multipliers();
  void scale_stiffness(double factor) { stiffness_ *= factor; }

  // The most that an arc can earn at this price: the largest price x load - value(load).
  double earnings(ArcId arc, double price) const;
  // The highest utilisation.
  double peak() const;
  // The load above the limit on the arcs whose price has reached the goal's price for that.
  double paid_excess() const;
  // How far the loads are from those that the prices call for, in the goal's unit.
  double residual() const;

 private:
  struct State {
    double load = 0;
    double capacity = 0;
    double multiplier = 0;
    double stiffness = 0;
  };

  struct Ramp {
    double at;
    double foot;
    double rise;
  };

  // Beyond the last ramp, the price rises with the strain, damped by the stiffness.
  [[gnu::always_inline]] double price_of_strain(const State& state, double change) const {
    const double height =
        state.multiplier - last_slope_ +
        state.stiffness * (state.load + response_ * change - limit_ * state.capacity);
    return height > 0 ? height * strain_slope_ / (strain_slope_ + state.stiffness * state.capacity)
                      : 0;
  }

  void reprice();
  void float_limit();

  Limit kind_;
  double typical_price_;
  double stiffness_;
  // The utilisation that the stiffness refers to.
  double level_ = 1;
  double response_ = 1;
  double limit_ = 0;
  double excess_price_ = 0;
  double price_total_ = 0;
  double first_slope_ = 0;
  double last_slope_ = 0;
  // What the price rises by for each whole capacity of load above the limit.
  double strain_slope_ = 0;
  std::vector<Ramp> ramps_;
  std::vector<ArcId> usable_;
  PerArc<State> arcs_;
  PerArc<double> prices_;
};

}  // namespace fluxo

#include "solver/bound/arc_prices.h"

#include <cassert>
#include <cmath>

namespace fluxo {
namespace {

// An arc whose load rose by its whole capacity would have its price rise by this many times itself.
// Where the limit floats, it is the load at that limit that counts, since the traffic may be far
// below capacity. Stiffer prices find their level sooner, but make the flows slower to balance.
constexpr double kStiffness = 1;
constexpr double kFloatingStiffness = 2;

}  // namespace

ArcPrices::ArcPrices(const Graph& graph, const Goal& goal, Limit limit, double typical_price,
                     const PerArc<double>& loads)
    : kind_(limit),
      typical_price_(typical_price),
      stiffness_(limit == Limit::kFloating ? kFloatingStiffness : kStiffness),
      arcs_(graph.arc_count()),
      prices_(graph.arc_count()) {
  for (const ArcId arc : graph.arcs()) {
    if (graph.usable(arc)) {
      usable_.push_back(arc);
      arcs_[arc] = {loads[arc], graph.capacity(arc), goal.curve.first_slope};
      price_total_ += typical_price * graph.capacity(arc);
    }
  }
  level_ = limit == Limit::kFloating && peak() > 0 ? peak() : 1;
  set_goal(goal);
}

void ArcPrices::set_goal(const Goal& goal) {
  limit_ = goal.limit;
  excess_price_ = kind_ == Limit::kFloating ? kInfinity : goal.excess_price;
  const Curve curve = goal.priced_curve();
  first_slope_ = curve.first_slope;
  ramps_.clear();
  double slope = first_slope_;
  for (const Curve::Kink& kink : curve.kinks) {
    ramps_.push_back({kink.at, slope, kind_ == Limit::kFloating ? kInfinity : kink.rise});
    slope += kink.rise;
  }
  last_slope_ = slope;
  strain_slope_ = 2 * goal.strain_price;
  reprice();
}

void ArcPrices::resume(const PerArc<double>& prices) {
  for (const ArcId arc : usable_) {
    if (index(arc) < prices.size()) {
      arcs_[arc].multiplier = std::max(prices[arc], first_slope_);
    }
  }
  reprice();
}

void ArcPrices::update_multipliers() {
  for (const ArcId arc : usable_) {
    arcs_[arc].multiplier = prices_[arc];
  }
  if (kind_ == Limit::kFloating && ramps_.back().at > 0) {
    level_ = ramps_.back().at;
  }
  reprice();
}

void ArcPrices::share(const ArcPrices& whole, double sharers) {
  *this = whole;
  response_ = sharers;
}

void ArcPrices::gather(std::span<const ArcPrices> shares) {
  for (const ArcId arc : usable_) {
    double change = 0;
    for (const ArcPrices& share : shares) {
      change += (share.arcs_[arc].load - arcs_[arc].load) / share.response_;
    }
    add_load(arc, change);
  }
}

void ArcPrices::take_loads(const ArcPrices& other) {
  for (const ArcId arc : usable_) {
    add_load(arc, other.arcs_[arc].load - arcs_[arc].load);
  }
}

void ArcPrices::reprice() {
  for (const ArcId arc : usable_) {
    State& state = arcs_[arc];
    state.stiffness = stiffness_ * (state.multiplier + typical_price_) / (level_ * state.capacity);
  }
  if (kind_ == Limit::kFloating) {
    float_limit();
  }
  for (const ArcId arc : usable_) {
    prices_[arc] = price_after(arc, 0);
    assert(prices_[arc] >= first_slope_ && std::isfinite(prices_[arc]));
  }
}

// The sum of price x capacity is convex and falls as the limit rises, so Newton's method from below
// finds the limit at which it equals price_total_.
void ArcPrices::float_limit() {
  const auto height_at_zero = [&](const State& state) {
    return state.multiplier - first_slope_ + state.stiffness * state.load;
  };
  double limit = -kInfinity;
  while (true) {
    double total = 0;
    double slope = 0;
    for (const ArcId arc : usable_) {
      const State& state = arcs_[arc];
      if (height_at_zero(state) > state.stiffness * state.capacity * limit) {
        total += height_at_zero(state) * state.capacity;
        slope += state.stiffness * state.capacity * state.capacity;
      }
    }
    const double next = (total - price_total_) / slope;
    if (slope == 0 || next <= limit) {
      break;
    }
    limit = next;
  }
  ramps_.back().at = limit;
}

double ArcPrices::earnings(ArcId arc, double price) const {
  double share = 0;
  for (const Ramp& ramp : ramps_) {
    share += ramp.at * std::clamp(price - ramp.foot, 0.0, ramp.rise);
  }
  if (const double more = price - last_slope_; strain_slope_ > 0 && more > 0) {
    share += more * (limit_ + more / (2 * strain_slope_));
  }
  return share * arcs_[arc].capacity;
}

double ArcPrices::peak() const {
  double peak = 0;
  for (const ArcId arc : usable_) {
    peak = std::max(peak, arcs_[arc].load / arcs_[arc].capacity);
  }
  return peak;
}

double ArcPrices::paid_excess() const {
  double total = 0;
  for (const ArcId arc : usable_) {
    const State& state = arcs_[arc];
    const bool paid = prices_[arc] >= excess_price_;
    total += paid ? std::max(0.0, state.load - limit_ * state.capacity) : 0;
  }
  return total;
}

double ArcPrices::residual() const {
  double total = 0;
  for (const ArcId arc : usable_) {
    const State& state = arcs_[arc];
    for (const Ramp& ramp : ramps_) {
      const double climbed = std::clamp(prices_[arc] - ramp.foot, 0.0, ramp.rise);
      const double beyond = state.load - ramp.at * state.capacity;
      total += beyond < 0 ? -beyond * climbed
                          : beyond * std::min(ramp.rise - climbed, climbed + typical_price_);
    }
  }
  return total;
}

}  // namespace fluxo

#include "solver/search/response/best_response.h"

#include <algorithm>

#include "solver/model/limits.h"

namespace fluxo {
namespace {

// A gain below this share of a path's price may be rounding, and taking it could cycle.
constexpr double kLeastGain = 1e-10;

}  // namespace

BestResponse::BestResponse(const Graph& graph, const Goal& goal)
    : graph_(&graph),
      kinks_(goal.priced_curve().kinks),
      base_slope_(goal.curve.first_slope),
      strain_price_(goal.strain_price),
      steer_price_(goal.steer_price),
      base_(graph, goal.cost_weight, PerArc<double>(graph.arc_count(), goal.curve.first_slope)),
      finder_(graph, base_.seen_by(nullptr)),
      fitter_(graph),
      lifted_(graph.arc_count()) {}

void BestResponse::set_curve(const Goal& goal) {
  kinks_ = goal.priced_curve().kinks;
  strain_price_ = goal.strain_price;
  steer_price_ = goal.steer_price;
  extra_slope_ = std::max(0.0, goal.curve.first_slope - base_slope_);
}

void BestResponse::lift(const Commodity& commodity, PathView current, const PerArc<double>& loads) {
  for (const ArcId arc : lifted_arcs_) {
    lifted_[arc] = 0;
  }
  const Footprint footprint = footprint_of(*graph_, current);
  lifted_arcs_.assign(footprint.arcs().begin(), footprint.arcs().end());
  footprint.for_each([&](ArcId arc, double share) { lifted_[arc] = share * commodity.volume; });
  commodity_ = commodity;
  // Volume 0 is priced like the smallest volume, so that it is well placed when it grows.
  per_volume_ = 1 / std::max(commodity.volume, kSmallestQuantity);
  weights_ = &base_.seen_by(commodity.own_costs);
  loads_ = &loads;
}

// The search for a path spends its time here, and is a tenth slower if this is a call.
[[gnu::always_inline]] inline double BestResponse::arc_price(ArcId arc, double volume,
                                                             double per_volume) const {
  const double load = (*loads_)[arc] - lifted_[arc];
  const double capacity = graph_->capacity(arc);
  double price = (*weights_)[arc] + extra_slope_;
  for (const Curve::Kink& kink : kinks_) {
    const double share_beyond = (load - kink.at * capacity) * per_volume + 1;
    if (share_beyond <= 0) {
      break;
    }
    price += kink.rise * std::min(share_beyond, 1.0);
  }
  if (const double overload = load + volume - capacity; strain_price_ > 0 && overload > 0) {
    const double after_and_before = overload + std::max(0.0, load - capacity);
    price += strain_price_ * after_and_before / capacity * std::min(overload * per_volume, 1.0);
  }
  return price;
}

[[gnu::always_inline]] inline double BestResponse::arc_price(ArcId arc) const {
  return arc_price(arc, commodity_.volume, per_volume_);
}

double BestResponse::share_price(ArcId arc, double share) const {
  return share * arc_price(arc, share * commodity_.volume, per_volume_ / share);
}

double BestResponse::price(PathView path) const {
  double total = 0;
  if (graph_->steers()) {
    footprint_of(*graph_, path).for_each([&](ArcId arc, double share) {
      total += share_price(arc, share);
    });
    return total + (is_steered(path) ? steering() : 0);
  }
  for (const ArcId arc : path) {
    total += arc_price(arc);
  }
  return total;
}

void BestResponse::draw_guide(float* guide) {
  PerArc<double> prices(graph_->arc_count());
  for (const ArcId arc : prices.ids()) {
    prices[arc] = arc_price(arc);
  }
  finder_.draw_guide(commodity_.target, prices, guide);
}

// A list that splits may be cheaper than every path, so the search for a path has no cutoff.
double BestResponse::find_list(Path& list, double cutoff) {
  trial_.clear();
  if (steering() + estimate(nullptr) < cutoff) {
    finder_.find(
        query(kInfinity, nullptr), [this](ArcId arc) { return share_price(arc, 1); }, trial_);
  }
  const auto priced = [this](ArcId arc, double share) { return share_price(arc, share); };
  const double price = fitter_.fit(commodity_, {priced, steering(), cutoff}, trial_);
  if (price < kInfinity) {
    list = trial_;
  }
  return price;
}

double BestResponse::find(Path& path, double cutoff, const float* guide) {
  if (graph_->steers()) {
    return find_list(path, cutoff);
  }
  return finder_.find(query(cutoff, guide), [this](ArcId arc) { return arc_price(arc); }, path);
}

double BestResponse::improve(const Commodity& commodity, PathView current,
                             const PerArc<double>& loads, Path& path) {
  lift(commodity, current, loads);
  const double now = price(current);
  return std::max(0.0, now - find(path, now * (1 - kLeastGain)));
}

}  // namespace fluxo

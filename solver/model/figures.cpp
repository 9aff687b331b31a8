#include "solver/model/figures.h"

#include <algorithm>
#include <array>

namespace fluxo {
namespace {

// Sums of the same terms in another order differ by less than this, relatively.
constexpr double kRounding = 1e-11;

// A figure to lower, but not below `enough`.
struct Concern {
  double value = 0;
  double enough = 0;
};

std::array<Concern, 6> concerns(const Policy& policy, const Figures& figures) {
  const bool peak = policy.minimises_peak();
  return {{{peak ? figures.max_utilization : 0, kFitRatio},
           {figures.overload},
           {figures.fits() ? figures.max_utilization : 0, policy.peak_limit()},
           {figures.fits() ? figures.congestion : 0, policy.congestion_limit()},
           {objective_value(policy, figures)},
           {peak ? figures.cost : 0}}};
}

CeilingStatus ceiling_status(std::optional<double> ceiling, double value, double least) {
  if (!ceiling) {
    return CeilingStatus::kNone;
  }
  if (value <= *ceiling * kFitRatio) {
    return CeilingStatus::kMet;
  }
  return least > *ceiling * kFitRatio ? CeilingStatus::kUnreachable : CeilingStatus::kNotMet;
}

}  // namespace

Figures measure(const Graph& graph, const Curve& congestion, const PerArc<double>& loads,
                double cost) {
  Figures figures{.cost = cost};
  for (const ArcId arc : graph.arcs()) {
    const double load = loads[arc];
    const double capacity = graph.capacity(arc);
    if (load > 0 && capacity > 0) {
      figures.congestion += congestion(load, capacity);
      figures.max_utilization = std::max(figures.max_utilization, load / capacity);
      figures.overload += load > capacity * kFitRatio ? load - capacity : 0;
      figures.drained_load += graph.drains(arc) > 0 ? load : 0;
    }
  }
  return figures;
}

double objective_value(const Policy& policy, const Figures& figures) {
  if (policy.minimises_peak()) {
    return figures.max_utilization;
  }
  const double weight = policy.congestion_weight();
  return (1 - weight) * figures.cost + weight * figures.congestion;
}

bool better(const Policy& policy, const Figures& a, const Figures& b, double min_gain) {
  if (a.fits() != b.fits()) {
    return a.fits();
  }
  const std::array all_ours = concerns(policy, a);
  const std::array all_theirs = concerns(policy, b);
  for (std::size_t i = 0; i < all_ours.size(); ++i) {
    const double enough = all_ours[i].enough;
    const double ours = std::max(all_ours[i].value, enough);
    const double theirs = std::max(all_theirs[i].value, enough);
    if ((ours == enough) != (theirs == enough)) {
      return ours == enough;
    }
    if (ours < theirs * (1 - std::max(min_gain, kRounding))) {
      return true;
    }
    if (ours > theirs * (1 + kRounding)) {
      return false;
    }
  }
  return false;
}

std::optional<double> Summary::gap() const {
  if (!lower_bound) {
    return std::nullopt;
  }
  return objective_value > 0 ? (objective_value - *lower_bound) / objective_value : 0;
}

Summary summarize(const Policy& policy, const Figures& figures, const Proof& proof,
                  const Tally& tally) {
  Summary summary{figures, tally};
  summary.objective_value = objective_value(policy, figures);
  if (!figures.fits()) {
    summary.fit = proof.overloaded ? Fit::kDoesNotFit : Fit::kNoFitFound;
  } else if (tally.shed_demands > 0) {
    summary.fit = proof.must_shed ? Fit::kDoesNotFit : Fit::kNoFitFound;
  }
  summary.utilization_ceiling = ceiling_status(policy.utilization_ceiling, figures.max_utilization,
                                               proof.overloaded ? kInfinity : proof.least_peak);
  summary.congestion_ceiling =
      ceiling_status(policy.congestion_ceiling, figures.congestion, proof.least_congestion);
  // No bound reckons with a stopgap's path.
  if (proof.bound && tally.stopgaps == 0) {
    double bound =
        std::max(*proof.bound, proof.fitting_bound - proof.overload_price * figures.overload);
    if (figures.fits() &&
        std::max(figures.max_utilization, policy.peak_limit()) <=
            proof.capped.peak * (1 + kRounding) &&
        std::max(figures.congestion, policy.congestion_limit()) <=
            proof.capped.congestion * (1 + kRounding)) {
      bound = std::max(bound, proof.capped.bound);
    }
    if (proof.optimum && figures.overload <= proof.optimum->overload * (1 + kRounding)) {
      bound = proof.optimum->value;
    }
    const bool met = std::abs(bound - summary.objective_value) <= kRounding * bound;
    summary.lower_bound = met ? summary.objective_value : bound;
  }
  return summary;
}

}  // namespace fluxo

#include "solver/model/figures.h"

#include <algorithm>
#include <array>

namespace fluxo {
namespace {

// Sums of the same terms in another order differ by less than this, relatively.
constexpr double kRounding = 1e-11;

std::array<double, 3> concerns(const Policy& policy, const Figures& figures) {
  if (policy.objective == Objective::kMaxUtilization) {
    return {figures.max_utilization, figures.overload, figures.cost};
  }
  return {figures.overload, objective_value(policy, figures), 0};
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
    }
  }
  return figures;
}

double objective_value(const Policy& policy, const Figures& figures) {
  if (policy.objective == Objective::kMaxUtilization) {
    return figures.max_utilization;
  }
  const double weight = policy.congestion_weight();
  return (1 - weight) * figures.cost + weight * figures.congestion;
}

bool better(const Policy& policy, const Figures& a, const Figures& b, double min_gain) {
  if (a.fits() && !b.fits()) {
    return true;
  }
  const std::array ours = concerns(policy, a);
  const std::array theirs = concerns(policy, b);
  for (std::size_t i = 0; i < ours.size(); ++i) {
    if (ours[i] < theirs[i] * (1 - std::max(min_gain, kRounding))) {
      return true;
    }
    if (ours[i] > theirs[i] * (1 + kRounding)) {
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

Summary summarize(const Policy& policy, const Figures& figures, const Proof& proof) {
  Summary summary{figures};
  summary.objective_value = objective_value(policy, figures);
  if (!figures.fits()) {
    summary.fit = proof.overloaded ? Fit::kDoesNotFit : Fit::kNoFitFound;
  }
  if (proof.bound) {
    double bound =
        std::max(*proof.bound, proof.fitting_bound - proof.overload_price * figures.overload);
    if (proof.optimum && figures.overload <= proof.optimum_overload * (1 + kRounding)) {
      bound = *proof.optimum;
    }
    const bool met = std::abs(bound - summary.objective_value) <= kRounding * bound;
    summary.lower_bound = met ? summary.objective_value : bound;
  }
  return summary;
}

}  // namespace fluxo

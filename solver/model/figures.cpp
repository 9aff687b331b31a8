#include "solver/model/figures.h"

#include <algorithm>

namespace fluxo {
namespace {

CeilingStatus ceiling_status(std::optional<double> ceiling, double value, double least) {
  if (!ceiling) {
    return CeilingStatus::kNone;
  }
  if (value <= *ceiling * kFitRatio) {
    return CeilingStatus::kMet;
  }
  return least > *ceiling * kFitRatio ? CeilingStatus::kUnreachable : CeilingStatus::kNotMet;
}

bool within(const Proof::Optimum& optimum, const Figures& figures) {
  const auto at_most = [](double value, double most) { return value <= most * (1 + kRounding); };
  return at_most(figures.overload, optimum.overload) && at_most(figures.strain, optimum.strain) &&
         at_most(figures.max_utilization, optimum.peak) &&
         at_most(figures.above_ceiling, optimum.above_ceiling) &&
         at_most(figures.congestion, optimum.congestion);
}

void add_hot_arc(const Policy& policy, double load, double capacity, Figures& figures) {
  ++figures.hot_arcs;
  figures.hot_load += load;
  if (policy.utilization_ceiling) {
    figures.above_ceiling += load - *policy.utilization_ceiling * capacity;
  }
  if (load > capacity * kFitRatio) {
    ++figures.overloaded_arcs;
    figures.overload += load - capacity;
    figures.strain += (load - capacity) * (load - capacity) / capacity;
  }
}

double tolerated(double load, double limit) {
  return load > limit && load <= limit * kFitRatio ? load - limit : 0;
}

void add_excess(const Policy& policy, double load, double capacity, Figures& figures) {
  if (load > capacity * policy.peak_limit()) {
    add_hot_arc(policy, load, capacity, figures);
  }
  figures.tolerated_overload += tolerated(load, capacity);
  figures.tolerated_above_ceiling +=
      tolerated(load, capacity * policy.utilization_ceiling.value_or(1));
}

std::vector<double> profile_of(const Graph& graph, const PerArc<double>& loads) {
  std::vector<double> profile;
  for (const ArcId arc : graph.arcs()) {
    if (graph.capacity(arc) > 0) {
      profile.push_back(std::max(0.0, loads[arc]) / graph.capacity(arc));
    }
  }
  std::ranges::sort(profile, std::greater<>());
  return profile;
}

void summarize_survival(const Policy& policy, const Proof& proof, Summary& summary) {
  const double worst = summary.survival->utilization;
  // A routing that loses a demand which the proof reckoned with may be below it.
  const double least =
      std::max(proof.least_peak, proof.least_worst <= worst * kFitRatio ? proof.least_worst : 0);
  summary.failure_ceiling = ceiling_status(policy.failure_ceiling, worst, least);
  if (least > 0) {
    summary.worst_lower_bound = std::min(least, worst);
  }
}

}  // namespace

void Figures::add_period(const Figures& more) {
  max_utilization = std::max(max_utilization, more.max_utilization);
  for (const auto sum :
       {&Figures::cost, &Figures::congestion, &Figures::overload, &Figures::drained_load,
        &Figures::strain, &Figures::above_ceiling, &Figures::tolerated_overload,
        &Figures::tolerated_above_ceiling, &Figures::hot_load}) {
    this->*sum += more.*sum;
  }
  for (const auto count : {&Figures::overloaded_arcs, &Figures::hot_arcs, &Figures::steered}) {
    this->*count += more.*count;
  }
  profile.insert(profile.end(), more.profile.begin(), more.profile.end());
  if (more.survival) {
    const Survival earlier = survival.value_or(Survival());
    survival = {.utilization = std::max(earlier.utilization, more.survival->utilization),
                .excess = earlier.excess + more.survival->excess,
                .unprotected = earlier.unprotected + more.survival->unprotected};
  }
}

Figures measure(const Graph& graph, const Policy& policy, const PerArc<double>& loads, double cost,
                std::size_t steered) {
  Figures figures{.cost = cost, .steered = steered};
  const double ceiling = policy.utilization_ceiling.value_or(1);
  // Every change pays for this loop. As locals, its sums stay in registers. Most arcs are far
  // below the first kink and the peak, and need neither the curve nor a division.
  double congestion = 0;
  double peak = 0;
  double drained_load = 0;
  const Curve& curve = policy.congestion;
  const double first_kink = curve.kinks.empty() ? kInfinity : curve.kinks.front().at;
  for (const ArcId arc : graph.arcs()) {
    const double load = loads[arc];
    const double capacity = graph.capacity(arc);
    if (load > 0 && capacity > 0) {
      congestion +=
          load <= first_kink * capacity ? curve.first_slope * load : curve(load, capacity);
      if (load * kFitRatio > peak * capacity) {
        peak = std::max(peak, load / capacity);
      }
      drained_load += graph.drains(arc) > 0 ? load : 0;
      if (load > capacity * ceiling) {
        add_excess(policy, load, capacity, figures);
      }
    }
  }
  figures.congestion = congestion;
  figures.max_utilization = peak;
  figures.drained_load = drained_load;
  if (policy.objective == Objective::kBalance) {
    figures.profile = profile_of(graph, loads);
  }
  return figures;
}

double objective_value(const Policy& policy, const Figures& figures) {
  if (policy.minimises_peak()) {
    return figures.max_utilization;
  }
  if (policy.objective == Objective::kSteered) {
    return static_cast<double>(figures.steered);
  }
  if (policy.objective == Objective::kWorstUtilization) {
    return figures.survival ? figures.survival->utilization : 0;
  }
  const double weight = policy.congestion_weight();
  return (1 - weight) * figures.cost + weight * figures.congestion;
}

void Proof::raise_least_peak(double peak, const Policy& policy) {
  least_peak = std::max(least_peak, peak);
  overloaded = overloaded || least_peak > kFitRatio;
  if (policy.minimises_peak()) {
    bound = least_peak > 0 ? std::optional(least_peak) : std::nullopt;
  }
}

void Proof::add_shedding(const Proof& other) {
  least_shed = std::max(least_shed, other.least_shed);
  must_shed = must_shed || other.must_shed || least_shed > 0;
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
  summary.profile = std::vector<double>();
  summary.objective_value = objective_value(policy, figures);
  if (!figures.fits()) {
    summary.fit = proof.overloaded ? Fit::kDoesNotFit : Fit::kNoFitFound;
  } else if (tally.shed_demands > 0) {
    summary.fit = proof.must_shed ? Fit::kDoesNotFit : Fit::kNoFitFound;
    if (proof.least_shed > 0 && tally.awaiting_reprotection == 0) {
      const bool met =
          std::abs(proof.least_shed - tally.shed_volume) <= kRounding * tally.shed_volume;
      summary.shed_lower_bound = met ? tally.shed_volume : proof.least_shed;
    }
  }
  summary.utilization_ceiling = ceiling_status(policy.utilization_ceiling, figures.max_utilization,
                                               proof.overloaded ? kInfinity : proof.least_peak);
  summary.congestion_ceiling =
      ceiling_status(policy.congestion_ceiling, figures.congestion, proof.least_congestion);
  if (figures.survival) {
    summarize_survival(policy, proof, summary);
  }
  if (policy.objective == Objective::kWorstUtilization) {
    summary.lower_bound = summary.worst_lower_bound;
    return summary;
  }
  // No bound reckons with the path of a demand that awaits reprotection.
  if (proof.bound && tally.awaiting_reprotection == 0) {
    double bound =
        std::max(*proof.bound, proof.fitting_bound - proof.overload_price * figures.overload);
    if (figures.fits() &&
        std::max(figures.max_utilization, policy.peak_limit()) <=
            proof.capped.peak * (1 + kRounding) &&
        std::max(figures.congestion, policy.congestion_limit()) <=
            proof.capped.congestion * (1 + kRounding)) {
      bound = std::max(bound, proof.capped.bound);
    }
    if (proof.optimum && within(*proof.optimum, figures)) {
      bound = proof.optimum->value;
    }
    const bool met = std::abs(bound - summary.objective_value) <= kRounding * bound;
    summary.lower_bound = met ? summary.objective_value : bound;
  }
  return summary;
}

}  // namespace fluxo

#include "solver/model/concerns.h"

#include <algorithm>

namespace fluxo {
namespace {

// An excess is a difference of two loads, and may be off by this share of them.
constexpr double kLoadRounding = 1e-13;
// The excess under failures is a sum of very many such differences.
constexpr double kExcessRounding = 1e-9;
// The relative gain that would pay for moving every demand.
constexpr double kPriceOfAllMoves = 0.01;

// Goes through the concerns in order, until `a` is worse in one.
class Weighing {
 public:
  Weighing(const Figures& a, const Figures& b) : a_(&a), b_(&b) {}

  // Negative if `a` is better in the first concern that differs.
  int order() const { return gain_ > 0 ? -1 : static_cast<int>(worse_); }
  double gain() const { return gain_; }

  void value(double ours, double theirs, double weight = 1) { weigh(ours, theirs, 0, weight); }

  // Only the part above the limit counts.
  void above(double Figures::* which, double limit) { above(a_->*which, b_->*which, limit); }

  void above(double ours, double theirs, double limit) {
    ours = std::max(ours, limit);
    theirs = std::max(theirs, limit);
    if ((ours == limit) == (theirs == limit)) {
      weigh(ours, theirs, 0, 1);
    } else if (ours > theirs) {
      worse_ = true;
    } else if (!worse_) {
      gain_ = kInfinity;
    }
  }

  void fit(double limit) {
    const double rounding = kLoadRounding * std::max(a_->hot_load, b_->hot_load);
    worse_ = worse_ || (b_->fits() && !a_->fits());
    weigh(a_->exact_overload(), b_->exact_overload(), a_->fits() ? 0 : rounding, 1);
    above(&Figures::max_utilization, limit);
    weigh(a_->strain, b_->strain, 2 * b_->max_utilization * rounding, 1);
    weigh(a_->exact_above_ceiling(), b_->exact_above_ceiling(), rounding, 1);
  }

  void protection() {
    if (a_->survival && b_->survival) {
      value(static_cast<double>(a_->survival->unprotected),
            static_cast<double>(b_->survival->unprotected));
    }
  }

  // A worst utilisation up to `enough` is as good as any.
  void survival(double enough) {
    if (a_->survival && b_->survival) {
      const double worst = b_->survival->utilization;
      enough > 0 ? above(a_->survival->utilization, worst, enough)
                 : value(a_->survival->utilization, worst);
      weigh(a_->survival->excess, b_->survival->excess, kExcessRounding * b_->survival->excess, 1);
    }
  }

  // A summary has no profile, and is known by its peak alone.
  void profile(double limit) {
    if (a_->profile.empty() || a_->profile.size() != b_->profile.size()) {
      weigh(std::max(a_->max_utilization, limit), std::max(b_->max_utilization, limit), 0, 1);
      return;
    }
    const double peak = std::max(b_->max_utilization, limit);
    for (std::size_t i = 0; i < a_->profile.size() && !worse_; ++i) {
      const double theirs = std::max(b_->profile[i], limit);
      const auto rank = static_cast<double>(i + 1);
      weigh(std::max(a_->profile[i], limit), theirs, kLoadRounding * peak,
            theirs / (peak * rank * rank));
    }
  }

 private:
  void weigh(double ours, double theirs, double rounding, double weight) {
    rounding += kRounding * theirs;
    worse_ = worse_ || ours > theirs + rounding;
    if (!worse_ && ours < theirs - rounding) {
      gain_ = std::max(gain_, weight * (1 - ours / theirs));
    }
  }

  const Figures* a_;
  const Figures* b_;
  double gain_ = 0;
  bool worse_ = false;
};

// With what breaks its ties. The worst utilisation has been weighed already.
void weigh_objective(const Policy& policy, const Figures& a, const Figures& b, double tie_weight,
                     Weighing& weighing) {
  const bool fewest_steered = policy.objective == Objective::kSteered;
  if (policy.objective == Objective::kBalance) {
    weighing.profile(0);
  } else if (policy.minimises_peak() || !policy.cost_breaks_ties()) {
    weighing.value(objective_value(policy, a), objective_value(policy, b));
  }
  weighing.value(static_cast<double>(a.steered), static_cast<double>(b.steered),
                 fewest_steered && tie_weight > 0 ? 1 : tie_weight);
  if (policy.cost_breaks_ties()) {
    weighing.value(a.cost, b.cost, tie_weight);
  }
}

bool mends_an_arc(const Figures& a, const Figures& b) {
  return ends_an_overload(a, b) ||
         (a.hot_arcs < b.hot_arcs &&
          a.exact_above_ceiling() < b.exact_above_ceiling() * (1 - kRounding));
}

}  // namespace

bool ends_an_overload(const Figures& a, const Figures& b) {
  return a.overloaded_arcs < b.overloaded_arcs &&
         a.exact_overload() < b.exact_overload() * (1 - kRounding);
}

double gain(const Policy& policy, const Figures& a, const Figures& b, double tie_weight) {
  if (const std::uint64_t most = policy.max_steered.value_or(~std::uint64_t{0});
      a.steered != b.steered && std::max(a.steered, b.steered) > most) {
    return a.steered < b.steered ? kInfinity : 0;
  }
  if (a.fits() != b.fits()) {
    return a.fits() ? kInfinity : 0;
  }
  Weighing weighing(a, b);
  if (policy.objective == Objective::kBalance) {
    weighing.profile(policy.congestion_ceiling || policy.failure_ceiling ? policy.peak_limit() : 0);
  } else if (policy.minimises_peak()) {
    weighing.above(&Figures::max_utilization, kFitRatio);
  }
  weighing.fit(policy.peak_limit());
  weighing.above(&Figures::congestion, policy.congestion_limit());
  weighing.protection();
  if (policy.objective == Objective::kWorstUtilization) {
    weighing.survival(0);
  } else if (policy.failure_ceiling) {
    weighing.survival(*policy.failure_ceiling * kFitRatio);
  }
  weigh_objective(policy, a, b, tie_weight, weighing);
  if (!policy.aims_at_survival()) {
    weighing.survival(0);
  }
  return weighing.gain() > 0 && mends_an_arc(a, b) ? kInfinity : weighing.gain();
}

double least_gain_per_demand(const Policy& policy, std::size_t demands) {
  return std::min(policy.min_gain, kPriceOfAllMoves / static_cast<double>(demands + 1));
}

int compare_fit(const Figures& a, const Figures& b, double limit) {
  Weighing weighing(a, b);
  weighing.fit(limit);
  return weighing.order();
}

}  // namespace fluxo

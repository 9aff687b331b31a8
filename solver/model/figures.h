#pragma once

#include <cstdint>
#include <optional>

#include "solver/model/graph.h"
#include "solver/model/policy.h"

namespace fluxo {

// What follows from a routing's paths.
struct Figures {
  double cost = 0;
  double congestion = 0;
  double max_utilization = 0;
  double overload = 0;

  bool fits() const { return overload == 0; }
  bool operator==(const Figures&) const = default;
};

Figures measure(const Graph& graph, const Curve& congestion, const PerArc<double>& loads,
                double cost);

double objective_value(const Policy& policy, const Figures& figures);

// Whether `a` beats `b` in the policy's order of concerns: overload, the ceilings if both fit, then
// the objective. For kMaxUtilization a peak above capacity comes first, and cost last. The first
// concern in which `a` gains more than `min_gain`, relatively, decides, provided that no earlier
// one gets worse. Coming to fit, or to meet a ceiling, is always gain enough.
bool better(const Policy& policy, const Figures& a, const Figures& b, double min_gain = 0);

// What a search has proved about all routings of one network under one objective.
struct Proof {
  // No routing's objective value is below this.
  std::optional<double> bound;
  // No routing with overload V has a value below fitting_bound - overload_price x V.
  double fitting_bound = 0;
  double overload_price = 0;
  // No routing fits.
  bool overloaded = false;
  // No routing with at most optimum_overload has a value below this.
  std::optional<double> optimum;
  double optimum_overload = 0;
  // No routing that fits, with at most this peak and this congestion, has a value below `bound`.
  struct Capped {
    double bound = 0;
    double peak = kInfinity;
    double congestion = kInfinity;
  } capped;
  // No routing's peak is below this.
  double least_peak = 0;
  // Nor is the congestion of any routing that does as well in the concerns before its ceiling.
  double least_congestion = 0;
};

enum class Fit : std::uint8_t { kFits, kNoFitFound, kDoesNotFit };

// kUnreachable is proved, and kNotMet is not.
enum class CeilingStatus : std::uint8_t { kNone, kMet, kNotMet, kUnreachable };

struct Summary : Figures {
  double objective_value = 0;
  // No routing has a lower objective value, unless it has more overload or misses a ceiling by
  // more.
  std::optional<double> lower_bound;
  Fit fit = Fit::kFits;
  CeilingStatus utilization_ceiling = CeilingStatus::kNone;
  CeilingStatus congestion_ceiling = CeilingStatus::kNone;
  std::size_t routed_demands = 0;
  std::size_t unrouted_demands = 0;

  std::optional<double> gap() const;
  bool operator==(const Summary&) const = default;
};

// A summary with all but the counts of demands.
Summary summarize(const Policy& policy, const Figures& figures, const Proof& proof);

}  // namespace fluxo

#pragma once

#include <cstdint>
#include <optional>

#include "solver/model/graph.h"
#include "solver/model/policy.h"

namespace fluxo {

// A load fits if it is at most this many times the capacity.
inline constexpr double kFitRatio = 1 + 1e-9;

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

// Whether `a` beats `b` in the policy's order of concerns: overload, then the objective; for
// kMaxUtilization the peak, then overload, then cost. The first concern in which `a` gains more
// than `min_gain`, relatively, decides, provided that no earlier one gets worse. Coming to fit is
// always gain enough.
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
};

enum class Fit : std::uint8_t { kFits, kNoFitFound, kDoesNotFit };

struct Summary : Figures {
  double objective_value = 0;
  // No routing that has at most this one's overload has a lower objective value.
  std::optional<double> lower_bound;
  Fit fit = Fit::kFits;
  std::size_t routed_demands = 0;
  std::size_t unrouted_demands = 0;

  std::optional<double> gap() const;
  bool operator==(const Summary&) const = default;
};

// A summary with all but the counts of demands.
Summary summarize(const Policy& policy, const Figures& figures, const Proof& proof);

}  // namespace fluxo

#include "solver/search/response/peak_response.h"

#include <algorithm>

namespace fluxo {

// The 16th power. The clamp keeps that within a double's range.
double steep(double utilization) {
  double weight = std::clamp(utilization, 1e-15, 1e15);
  for (int i = 0; i < 4; ++i) {
    weight *= weight;
  }
  return weight;
}

double PeakResponse::find(const Commodity& commodity, PathView current, const PerArc<double>& loads,
                          Path& path) {
  const auto utilization = [&](ArcId arc) {
    return (loads[arc] - lifted_[arc] + commodity.volume) / graph_->capacity(arc);
  };
  for (const ArcId arc : current) {
    lifted_[arc] = commodity.volume;
  }
  double peak = kInfinity;
  const auto weight = [&](ArcId arc) { return steep(utilization(arc)); };
  if (finder_.find(PathFinder::Query::unguided(commodity), weight, path) < kInfinity) {
    peak = 0;
    for (const ArcId arc : path) {
      peak = std::max(peak, utilization(arc));
    }
  }
  for (const ArcId arc : current) {
    lifted_[arc] = 0;
  }
  return peak;
}

}  // namespace fluxo

#include "solver/search/core/critical_arcs.h"

#include <cmath>

namespace fluxo {
namespace {

// How near to a kink a critical arc's load is, in the largest commodity's volume.
constexpr double kCriticalReach = 3;
// How far a tight arc's price is from each slope, in typical prices.
constexpr double kTightMargin = 0.01;

}  // namespace

CriticalArcs find_critical_arcs(const Assignment& assignment, const Goal& goal,
                                const Relaxation& relaxation) {
  const Problem& problem = assignment.problem();
  const Graph& graph = problem.graph();
  const Curve curve = goal.priced_curve();
  const double reach = kCriticalReach * problem.largest_volume();
  const double margin = kTightMargin * relaxation.typical_price();
  CriticalArcs critical{PerArc<std::uint64_t>(graph.arc_count())};
  for (const ArcId arc : graph.arcs()) {
    const double load = assignment.loads()[arc];
    const double price = relaxation.prices()[arc];
    bool near = load > goal.limit * graph.capacity(arc);
    bool tight = false;
    double slope = curve.first_slope;
    for (const Curve::Kink& kink : curve.kinks) {
      near = near || std::abs(load - kink.at * graph.capacity(arc)) < reach;
      tight = tight || (price > slope + margin && price < slope + kink.rise - margin);
      slope += kink.rise;
    }
    critical.marks[arc] = near || tight ? Random(index(arc)).next() : 0;
    critical.tight += tight ? 1U : 0U;
  }
  return critical;
}

}  // namespace fluxo

#pragma once

#include "solver/analysis/failures.h"

namespace fluxo {

// One way to route a network, by the figures that an operator chooses between them by.
struct Contestant {
  Summary summary;
  // Weighted by volume, over the demands that are routed.
  double mean_delay_ms = 0;
  // The largest factor for all volumes at which this way was found to stay within capacity. Absent
  // if no traffic crosses an arc.
  std::optional<double> growth;
  // The link whose failure gives the highest peak, right after the routes are repaired.
  std::optional<Failure> worst_failure;
  // The demands that need something installed, since the IGP would forward them otherwise.
  std::size_t steered_demands = 0;
  // The most segments that one of their paths takes.
  std::size_t most_segments = 0;
};

struct Comparison {
  Contestant igp;
  Contestant cspf;
  Contestant fluxo;
};

// Sets the situation's routing beside the two baselines. All three carry every demand that has a
// path, so that shedding flatters none. The limits are for the search for Fluxo's growth.
Comparison compare(const Situation& situation, const SolveOptions& options);

}  // namespace fluxo

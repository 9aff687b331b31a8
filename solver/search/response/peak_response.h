#pragma once

#include "solver/model/problem.h"
#include "solver/paths/path_finder.h"

namespace fluxo {

// Utilisation to a high power, so that a path weighs little more than its fullest arc.
double steep(double utilization);

// Finds the path on which one commodity keeps utilisation lowest. A workspace: it borrows the
// graph.
class PeakResponse {
 public:
  explicit PeakResponse(const Graph& graph)
      : graph_(&graph), finder_(graph, {}), lifted_(graph.arc_count()) {}

  // Writes the path, and returns the highest utilisation on it with the commodity there; infinity
  // if there is none. `loads` include the commodity on `current`, which may be empty.
  double find(const Commodity& commodity, PathView current, const PerArc<double>& loads,
              Path& path);

 private:
  const Graph* graph_;
  PathFinder finder_;
  PerArc<double> lifted_;
};

}  // namespace fluxo
